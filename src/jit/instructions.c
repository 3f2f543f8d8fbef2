// Translates one instruction to LLVM IR: regions, cells and operations across lanes here, and the rest
// through the other files.
#include "jit/emitter.h"
#include "jit/schedule.h"

static bool is_on_integers(const IrInstruction *instruction)
{
    return !(ir_flags(instruction) & (IR_FLOAT | IR_DOUBLE | IR_HALF)) && instruction->op != IR_FTOI;
}

// `piece` is ignored for a uniform instruction.
static void compute(Emitter *e, const IrInstruction *instruction, const Lanes *operands, uint32_t piece,
                    LLVMValueRef *results)
{
    IrOp op = instruction->op;
    LLVMValueRef x[IR_MAX_OPERANDS] = {0};
    for (uint32_t i = 0; i < ir_operand_count(instruction); i++)
        x[i] = instruction->varying ? operands[i].pieces[piece] : operands[i].scalar;
    if (is_on_integers(instruction))
        results[0] = integer_operation(e, op, x);
    else if (ir_flags(instruction) & IR_HALF)
        results[0] = half_operation(e, op, x[0]);
    else if (ir_flags(instruction) & IR_DOUBLE)
        double_operation(e, op, x, results);
    else
        results[0] = float_operation(e, op, x);
}

// Of a varying instruction, emits the pieces from `first` to before `end`. The earlier ones are already
// there.
static void emit_pieces(Emitter *e, Value value, const IrInstruction *instruction, uint32_t first,
                        uint32_t end)
{
    Lanes operands[IR_MAX_OPERANDS], parts[IR_MAX_PARTS] = {0};
    if (first)
        parts[0] = e->emitted[value].words[0];
    if (fold_lane_bits(e, instruction, &parts[0])) {
        define_value(e, value, 0, parts[0]);
        return;
    }
    for (uint32_t i = 0; i < ir_operand_count(instruction); i++)
        operands[i] = read_operand(e, instruction, i);
    for (uint32_t piece = first; piece < (instruction->varying ? end : 1); piece++) {
        LLVMValueRef results[IR_MAX_PARTS] = {0};
        compute(e, instruction, operands, piece, results);
        for (uint32_t part = 0; part < words_of(instruction); part++)
            parts[part].pieces[piece] = results[part];
    }
    if (ir_flags(instruction) & IR_DOUBLE)
        restore_denormals(e, instruction, operands, parts);
    if (instruction->varying && is_on_integers(instruction) && end == e->plan.pieces)
        add_scalar_facts(e, instruction, operands, &parts[0]);
    for (uint32_t part = 0; part < words_of(instruction); part++)
        define_value(e, value, part,
                     instruction->varying ? parts[part] : uniform_lanes(e, parts[part].pieces[0]));
    // To save registers LLVM would put the pieces one after another. With one piece its order is the better.
    if (instruction->varying && e->plan.pieces > 1)
        keep_order(e);
}

void emit_arithmetic(Emitter *e, Value value, const IrInstruction *instruction)
{
    emit_pieces(e, value, instruction, 0, e->plan.pieces);
}

// Whether it gives one word from the same piece of its operands.
static bool goes_piece_by_piece(const IrInstruction *instruction)
{
    return instruction->varying && is_arithmetic(instruction) && ir_operand_count(instruction) &&
           !(ir_flags(instruction) & IR_DOUBLE) && instruction->op != IR_FMAZ && instruction->op != IR_SWAP;
}

// Takes a few pieces through a whole stretch before the next few, so that their values stay in registers.
// Returns the last instruction that it covered.
static Value emit_in_turns(Emitter *e, Value first)
{
    enum { LONGEST_STRETCH = 200 };
    Value end = first, furthest = MIN(first + LONGEST_STRETCH, e->function->code.count);
    while (end < furthest && goes_piece_by_piece(instruction_at(e, end)))
        end++;
    for (uint32_t piece = 0; piece < e->plan.pieces; piece += e->plan.pieces_at_once)
        for (Value at = first; at < end; at++)
            if (instruction_at(e, at)->op != IR_PART)
                emit_pieces(e, at, instruction_at(e, at), piece, piece + e->plan.pieces_at_once);
    return end - 1;
}

static Lanes constant(Emitter *e, const IrInstruction *instruction)
{
    return uniform_lanes(e, instruction->type == TYPE_BOOL ? LLVMConstInt(e->i1, instruction->imm != 0, false)
                                                           : word_constant(e, instruction->imm));
}

static Lanes swap_lanes(Emitter *e, Lanes source, uint32_t flipped)
{
    if (source.scalar)
        return source;
    uint32_t width = e->plan.width, indices[MAX_WIDTH];
    for (uint32_t lane = 0; lane < width; lane++)
        indices[lane] = (lane ^ flipped) % width;
    Lanes swapped = {0};
    FOR_PIECES (e, piece) {
        LLVMValueRef vector = source.pieces[piece ^ flipped / width];
        swapped.pieces[piece] = shuffle(e, vector, vector, indices, width);
    }
    return swapped;
}

static Lanes read_limit(Emitter *e)
{
    LLVMValueRef address = load_from(e, e->pointer, advance_by(e, e->call, offsetof(IrCall, limit)));
    LLVMValueRef limit = BUILD(e, Load2, e->i32, address);
    LLVMSetOrdering(limit, LLVMAtomicOrderingMonotonic);
    return uniform_lanes(e, limit);
}

static void emit_trap(Emitter *e, const Lanes *enable, uint32_t code)
{
    LLVMBasicBlockRef trap = new_block(e, "trap"), onward = new_block(e, "onward");
    branch_expecting(e, BUILD(e, Not, any_lane(e, enable)), onward, trap);
    continue_in(e, trap);
    LLVMValueRef lowest = call_intrinsic(e, "llvm.cttz", VALUES(lane_bits(e, enable), LLVMConstNull(e->i1)));
    LLVMValueRef lane = BUILD(e, Add, e->first_lane, BUILD(e, Trunc, lowest, e->i32));
    store_to(e, advance_by(e, e->call, offsetof(IrCall, trap_lane)), lane);
    store_to(e, advance_by(e, e->call, offsetof(IrCall, trap_code)), word_constant(e, code));
    LLVMBuildRet(e->builder, LLVMConstNull(e->i32));
    continue_in(e, onward);
}

// `condition` is NULL for a loop.
static void open_region(Emitter *e, Emitted *region, LLVMValueRef condition)
{
    region->top = new_block(e, condition ? "then" : "loop");
    region->exit = new_block(e, "end");
    if (condition)
        LLVMBuildCondBr(e->builder, condition, region->top, region->exit);
    else
        LLVMBuildBr(e->builder, region->top);
    continue_in(e, region->top);
}

static void close_region(Emitter *e, Region start)
{
    const Emitted *region = &e->emitted[start];
    LLVMBasicBlockRef last = LLVMGetInsertBlock(e->builder);
    if (!LLVMGetBasicBlockTerminator(last))
        LLVMBuildBr(e->builder, instruction_at(e, start)->op == IR_LOOP ? region->top : region->exit);
    LLVMMoveBasicBlockAfter(region->exit, last);
    continue_in(e, region->exit);
}

void emit_instruction(Emitter *e, Value value)
{
    const IrInstruction *instruction = instruction_at(e, value);
    if (instruction->op == IR_PART)
        return;
    uint32_t imm = instruction->imm;
    Lanes first = ir_operand_count(instruction) ? read_operand(e, instruction, 0) : (Lanes){0};
    switch (instruction->op) {
    case IR_NONE: break;
    case IR_CONST: define_value(e, value, 0, constant(e, instruction)); break;
    case IR_LANE: define_value(e, value, 0, lane_numbers(e)); break;
    case IR_COUNT: define_value(e, value, 0, uniform_lanes(e, e->count)); break;
    case IR_ANY: define_value(e, value, 0, uniform_lanes(e, any_lane(e, &first))); break;
    case IR_SWAP: define_value(e, value, 0, swap_lanes(e, first, imm)); break;
    case IR_CALL: emit_call(e, value); break;
    case IR_LOAD: emit_load(e, value); break;
    case IR_STORE: emit_store(e, instruction); break;
    case IR_ATOMIC: emit_atomic(e, value); break;
    case IR_PRIVATE_LOAD: emit_private_load(e, value); break;
    case IR_PRIVATE_STORE: emit_private_store(e, instruction); break;
    case IR_LIMIT: define_value(e, value, 0, read_limit(e)); break;
    case IR_TRAP: emit_trap(e, &first, imm); break;
    case IR_GET: define_value(e, value, 0, read_variable(e, &e->cells[imm])); break;
    case IR_SET: write_variable(e, &e->cells[imm], &first); break;
    case IR_IF:
    case IR_LOOP: open_region(e, &e->emitted[value], first.scalar); break;
    case IR_END: close_region(e, imm); break;
    case IR_LEAVE: LLVMBuildBr(e->builder, e->emitted[imm].exit); break;
    default: emit_arithmetic(e, value, instruction); break;
    }
}

Value emit_stretch(Emitter *e, Value first)
{
    const IrInstruction *instruction = instruction_at(e, first);
    if (instruction->op == IR_FMAZ && instruction->varying)
        return emit_guarded_products(e, first);
    if (e->plan.pieces_at_once < e->plan.pieces && instruction->op != IR_PART &&
        goes_piece_by_piece(instruction))
        return emit_in_turns(e, first);
    emit_instruction(e, first);
    return first;
}
