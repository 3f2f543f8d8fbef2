#include "isa/registers.h"

enum { NO = REGISTER_NO_TYPE, ANY = REGISTER_ANY_NUMBER };

const RegisterInfo register_infos[REGISTER_FILE_COUNT] = {
#define REGISTER(name, spelling, role, ...) {spelling, ROLE_##role, __VA_ARGS__},
#include "isa/registers.def"
#undef REGISTER
};
