#include "isa/program.h"

#include <stdio.h>

ProfileName profile_name(Version version)
{
    ProfileName name;
    char stage = "vhdgpc"[version.stage];
    if (version.minor == MINOR_SOFTWARE)
        snprintf(name.text, sizeof name.text, "%cs_%u_sw", stage, version.major);
    else if (version.major == 2 && version.minor == MINOR_EXTENDED)
        snprintf(name.text, sizeof name.text, "%cs_2_x", stage);
    else
        snprintf(name.text, sizeof name.text, "%cs_%u_%u", stage, version.major, version.minor);
    return name;
}
