// Sets of stages, under short names for the rows of tables. Bit N is swz_stage N.
#pragma once

#include <swizzle/shader.h>

enum {
    VS = 1 << SWZ_STAGE_VERTEX,
    HS = 1 << SWZ_STAGE_HULL,
    DS = 1 << SWZ_STAGE_DOMAIN,
    GS = 1 << SWZ_STAGE_GEOMETRY,
    PS = 1 << SWZ_STAGE_PIXEL,
    CS = 1 << SWZ_STAGE_COMPUTE,
    ALL = VS | HS | DS | GS | PS | CS
};
