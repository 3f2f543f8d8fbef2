#include "isa/slots.h"

#include "isa/sm1.h"

static uint32_t estimate(const Instruction *instruction, ProfileSet profile)
{
    switch (instruction->opcode) {
    case SM1_NOP: return 0;
    case SM1_BEM:
    case SM1_CMP:
    case SM1_DP4:
    case SM1_LIT:
    case SM1_LRP:
    case SM1_TEX:
    case SM1_TEXKILL: return 1;
    default: return sm1_slots(instruction, profile, false);
    }
}

static bool counts_as_texture(Opcode opcode)
{
    return sm1_infos[opcode].form == SM1_FORM_TEXTURE && opcode != SM1_TEXKILL && opcode != SM1_TEXDEPTH;
}

SlotCounts sm1_listing_slots(const Program *program)
{
    ProfileSet profile = profile_bit(program->version);
    SlotCounts counts = {0};
    FOR_EACH (const Instruction, instruction, &program->instructions) {
        if (instruction->coissue)
            continue;
        uint32_t slots = estimate(instruction, profile);
        counts.total += slots + (instruction->predicate != NULL);
        if (counts_as_texture(instruction->opcode))
            counts.texture += instruction->opcode == SM1_TEXLDD ? 1 : slots;
    }
    counts.arithmetic = counts.total - counts.texture;
    return counts;
}
