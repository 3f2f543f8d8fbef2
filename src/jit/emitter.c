#include "jit/emitter.h"

enum { MAX_ELEMENTS = MAX_WIDTH * IR_MAX_PARTS, USUAL_WEIGHT = 2000 };

bool is_vector(LLVMValueRef value)
{
    return LLVMGetTypeKind(LLVMTypeOf(value)) == LLVMVectorTypeKind;
}

LLVMTypeRef shaped_like(LLVMValueRef model, LLVMTypeRef element)
{
    return is_vector(model) ? LLVMVectorType(element, LLVMGetVectorSize(LLVMTypeOf(model))) : element;
}

LLVMValueRef constant_like(LLVMValueRef model, uint64_t integer)
{
    LLVMTypeRef type = LLVMTypeOf(model);
    if (!is_vector(model))
        return LLVMConstInt(type, integer, false);
    LLVMValueRef elements[MAX_ELEMENTS], element = LLVMConstInt(LLVMGetElementType(type), integer, false);
    unsigned count = LLVMGetVectorSize(type);
    for (unsigned i = 0; i < count; i++)
        elements[i] = element;
    return LLVMConstVector(elements, count);
}

LLVMValueRef word_constant(Emitter *e, uint32_t word)
{
    return LLVMConstInt(e->i32, word, false);
}

LLVMValueRef address_constant(Emitter *e, uintptr_t address)
{
    return LLVMConstIntToPtr(LLVMConstInt(e->i64, address, false), e->pointer);
}

LLVMValueRef sequence(Emitter *e, uint32_t count, uint32_t first, uint32_t step)
{
    LLVMValueRef elements[MAX_ELEMENTS];
    for (uint32_t i = 0; i < count; i++)
        elements[i] = word_constant(e, first + i * step);
    return LLVMConstVector(elements, count);
}

LLVMValueRef shuffle(Emitter *e, LLVMValueRef a, LLVMValueRef b, const uint32_t *indices, uint32_t count)
{
    LLVMValueRef elements[MAX_ELEMENTS];
    for (uint32_t i = 0; i < count; i++)
        elements[i] = word_constant(e, indices[i]);
    return BUILD(e, ShuffleVector, a, b, LLVMConstVector(elements, count));
}

LLVMValueRef splat(Emitter *e, LLVMValueRef scalar, uint32_t count)
{
    LLVMValueRef blank = LLVMGetPoison(LLVMVectorType(LLVMTypeOf(scalar), count));
    LLVMValueRef first = BUILD(e, InsertElement, blank, scalar, word_constant(e, 0));
    return BUILD(e, ShuffleVector, first, blank, LLVMConstNull(LLVMVectorType(e->i32, count)));
}

// ---- Bools ----

LLVMValueRef to_bool(Emitter *e, LLVMValueRef condition)
{
    return is_vector(condition) && e->mask == e->words ? BUILD(e, SExt, condition, e->mask) : condition;
}

LLVMValueRef to_condition(Emitter *e, LLVMValueRef boolean)
{
    if (LLVMTypeOf(boolean) != e->words)
        return boolean;
    return BUILD(e, ICmp, LLVMIntSLT, boolean, LLVMConstNull(e->words));
}

static LLVMValueRef piece_bits(Emitter *e, LLVMValueRef bools)
{
    return BUILD(e, BitCast, to_condition(e, bools), LLVMIntTypeInContext(e->context, e->plan.width));
}

static LLVMValueRef combined_bits(Emitter *e, LLVMOpcode how, const Lanes *bools)
{
    LLVMValueRef combined = bools->pieces[0];
    for (uint32_t piece = 1; piece < e->plan.pieces; piece++)
        combined = BUILD(e, BinOp, how, combined, bools->pieces[piece]);
    return piece_bits(e, combined);
}

LLVMValueRef any_lane(Emitter *e, const Lanes *bools)
{
    return bools->scalar ? bools->scalar : BUILD(e, IsNotNull, combined_bits(e, LLVMOr, bools));
}

LLVMValueRef every_lane(Emitter *e, const Lanes *bools)
{
    if (bools->every)
        return bools->every;
    return bools->scalar ? bools->scalar : BUILD(e, IsNull, BUILD(e, Not, combined_bits(e, LLVMAnd, bools)));
}

LLVMValueRef lane_bits(Emitter *e, const Lanes *bools)
{
    LLVMValueRef all = LLVMConstNull(e->i64);
    FOR_PIECES (e, piece) {
        LLVMValueRef bits = BUILD(e, ZExt, piece_bits(e, bools->pieces[piece]), e->i64);
        all = BUILD(e, Or, BUILD(e, Shl, bits, constant_like(bits, piece * e->plan.width)), all);
    }
    return all;
}

Lanes uniform_lanes(Emitter *e, LLVMValueRef scalar)
{
    bool widens = LLVMTypeOf(scalar) == e->i1 && e->mask == e->words;
    LLVMValueRef vector = splat(e, widens ? BUILD(e, SExt, scalar, e->i32) : scalar, e->plan.width);
    Lanes lanes = {.scalar = scalar};
    FOR_PIECES (e, piece)
        lanes.pieces[piece] = vector;
    return lanes;
}

Lanes keep_lanes(Emitter *e, const Lanes *keep, Lanes words)
{
    if (keep->scalar == LLVMConstAllOnes(e->i1))
        return words;
    Lanes kept = {0};
    FOR_PIECES (e, piece) {
        LLVMValueRef mask = keep->pieces[piece], word = words.pieces[piece];
        kept.pieces[piece] = e->mask == e->words ? BUILD(e, And, word, mask)
                                                 : BUILD(e, Select, mask, word, LLVMConstNull(e->words));
    }
    return kept;
}

// ---- Memory ----

LLVMValueRef advance(Emitter *e, LLVMValueRef address, LLVMValueRef unsigned_bytes)
{
    LLVMValueRef index = BUILD(e, ZExtOrBitCast, unsigned_bytes, e->i64);
    return BUILD(e, GEP2, e->i8, address, &index, 1);
}

LLVMValueRef advance_by(Emitter *e, LLVMValueRef address, int64_t bytes)
{
    return bytes ? advance(e, address, LLVMConstInt(e->i64, (uint64_t)bytes, true)) : address;
}

LLVMValueRef load_from(Emitter *e, LLVMTypeRef type, LLVMValueRef address)
{
    LLVMValueRef load = BUILD(e, Load2, type, address);
    LLVMSetAlignment(load, 1);
    return load;
}

LLVMValueRef store_to(Emitter *e, LLVMValueRef address, LLVMValueRef value)
{
    LLVMValueRef store = LLVMBuildStore(e->builder, value, address);
    LLVMSetAlignment(store, 1);
    return store;
}

LLVMValueRef parcels_of(Emitter *e)
{
    if (!e->parcels) {
        LLVMTypeRef type = LLVMArrayType(e->i8, e->plan.lanes * IR_MAX_PARTS * PARCEL_BYTES);
        e->parcels = LLVMBuildAlloca(e->prologue, type, "");
        LLVMSetAlignment(e->parcels, e->plan.width * WORD_BYTES);
    }
    return e->parcels;
}

Lanes load_row(Emitter *e, LLVMValueRef address)
{
    Lanes words = {0};
    FOR_PIECES (e, piece)
        words.pieces[piece] =
            load_from(e, e->words, advance_by(e, address, piece * e->plan.width * WORD_BYTES));
    return words;
}

void store_row(Emitter *e, LLVMValueRef address, const Lanes *words)
{
    FOR_PIECES (e, piece)
        store_to(e, advance_by(e, address, piece * e->plan.width * WORD_BYTES), words->pieces[piece]);
}

// ---- Calls ----

LLVMValueRef call_overloaded(Emitter *e, const char *name, LLVMTypeRef *types, unsigned type_count,
                             LLVMValueRef *arguments, unsigned count)
{
    unsigned id = LLVMLookupIntrinsicID(name, strlen(name));
    LLVMValueRef callee =
        LLVMGetIntrinsicDeclaration(e->module, id, types, LLVMIntrinsicIsOverloaded(id) ? type_count : 0);
    return BUILD(e, Call2, LLVMGlobalGetValueType(callee), callee, arguments, count);
}

LLVMValueRef call_intrinsic(Emitter *e, const char *name, LLVMValueRef *arguments, unsigned count)
{
    LLVMTypeRef type = LLVMTypeOf(arguments[0]);
    return call_overloaded(e, name, &type, 1, arguments, count);
}

LLVMValueRef call_helper(Emitter *e, Helper *helper, LLVMTypeRef result, LLVMValueRef *arguments,
                         unsigned count)
{
    LLVMTypeRef types[MAX_ARGUMENTS];
    for (unsigned i = 0; i < count; i++)
        types[i] = LLVMTypeOf(arguments[i]);
    LLVMTypeRef type =
        LLVMFunctionType(result ? result : LLVMVoidTypeInContext(e->context), types, count, false);
    return BUILD(e, Call2, type, address_constant(e, (uintptr_t)helper), arguments, count);
}

// ---- Blocks ----

// This intrinsic leaves only a label, which LLVM's schedulers move nothing across. They have no switch but
// one for the whole process, whose LLVM may be the host's too.
void keep_order(Emitter *e)
{
    call_intrinsic(e, "llvm.codeview.annotation", VALUES(LLVMMDNodeInContext(e->context, NULL, 0)));
}

LLVMBasicBlockRef new_block(Emitter *e, const char *name)
{
    return LLVMAppendBasicBlockInContext(e->context, e->routine, name);
}

void continue_in(Emitter *e, LLVMBasicBlockRef block)
{
    LLVMPositionBuilderAtEnd(e->builder, block);
}

void branch_expecting(Emitter *e, LLVMValueRef condition, LLVMBasicBlockRef usual, LLVMBasicBlockRef rare)
{
    static const char kind[] = "prof", tag[] = "branch_weights";
    LLVMValueRef weights =
        LLVMMDNodeInContext(e->context, VALUES(LLVMMDStringInContext(e->context, tag, sizeof tag - 1),
                                               word_constant(e, USUAL_WEIGHT), word_constant(e, 1)));
    LLVMSetMetadata(LLVMBuildCondBr(e->builder, condition, usual, rare),
                    LLVMGetMDKindIDInContext(e->context, kind, sizeof kind - 1), weights);
}

static Detour new_detour(Emitter *e)
{
    Detour detour;
    detour.usual = new_block(e, "usual");
    detour.rare = new_block(e, "rare");
    detour.end = new_block(e, "merge");
    return detour;
}

Detour detour_unless(Emitter *e, LLVMValueRef condition)
{
    Detour detour = new_detour(e);
    branch_expecting(e, condition, detour.usual, detour.rare);
    continue_in(e, detour.usual);
    return detour;
}

Detour fork_unless(Emitter *e, LLVMValueRef condition)
{
    Detour detour = new_detour(e);
    LLVMBuildCondBr(e->builder, condition, detour.usual, detour.rare);
    continue_in(e, detour.usual);
    return detour;
}

void detour_turn(Emitter *e, Detour *detour)
{
    detour->usual = LLVMGetInsertBlock(e->builder);
    LLVMBuildBr(e->builder, detour->end);
    continue_in(e, detour->rare);
}

void detour_end(Emitter *e, Detour *detour)
{
    detour->rare = LLVMGetInsertBlock(e->builder);
    LLVMBuildBr(e->builder, detour->end);
    continue_in(e, detour->end);
}

LLVMValueRef detour_choose(Emitter *e, Detour *detour, LLVMValueRef usual, LLVMValueRef rare)
{
    LLVMValueRef values[] = {usual, rare}, chosen = BUILD(e, Phi, LLVMTypeOf(usual));
    LLVMBasicBlockRef blocks[] = {detour->usual, detour->rare};
    LLVMAddIncoming(chosen, values, blocks, COUNT_OF(values));
    return chosen;
}

Lanes detour_merge(Emitter *e, Detour *detour, const Lanes *usual, const Lanes *rare)
{
    Lanes merged = {0};
    FOR_PIECES (e, piece)
        merged.pieces[piece] = detour_choose(e, detour, usual->pieces[piece], rare->pieces[piece]);
    return merged;
}
