// The shape of the compiled routine: setup, then a loop over waves.
//
// With barriers that loop is run in rounds. In each, every wave goes on from where its frame says it stopped
// to its next barrier, where it puts what is live in the frame. The call ends when no wave has stopped.
#include "jit/emitter.h"

#include <stdlib.h>

enum { FRAME_ALIGNMENT = 64, MAX_BLOCK_OPERATIONS = 1000 };

// Where a wave resumes. Any other place is the index of a barrier.
#define PLACE_START 0u
#define PLACE_FINISHED UINT32_MAX

typedef struct Waves {
    LLVMBasicBlockRef top, next;
    LLVMValueRef frames;
    size_t frame_bytes;

    // Only with barriers.
    LLVMValueRef dispatch; // the switch on a wave's place
    Variable resuming;     // false in the first round, when frames hold nothing yet
    Variable stopped;      // whether any wave has met a barrier in this round
} Waves;

static void set_scalar(Emitter *e, const Variable *variable, LLVMValueRef scalar)
{
    write_variable(e, variable, &(Lanes){.scalar = scalar});
}

// ---- Barriers ----

static LLVMValueRef place_address(Emitter *e)
{
    return advance_by(e, e->frame, (int64_t)private_bytes(e));
}

static bool is_live_across(LiveRange span, uint32_t at)
{
    return span.first < at && at < span.last;
}

static bool is_made_in_each_wave(const Emitter *e, Value value)
{
    return value >= e->function->setup_end && instruction_at(e, value)->op != IR_CONST;
}

static void add_variables_across_barriers(Emitter *e)
{
    uint32_t next_barrier = UINT32_MAX;
    for (Value value = e->function->code.count - 1; value > 0; value--) {
        const IrInstruction *instruction = instruction_at(e, value);
        if (instruction->op == IR_BARRIER)
            next_barrier = value;
        if (!is_made_in_each_wave(e, value) || !is_live_across(e->plan.values[value], next_barrier))
            continue;
        for (uint32_t part = 0; part < words_of(instruction); part++)
            e->emitted[value].homes[part] = new_variable(e, instruction->type, instruction->varying);
    }
}

typedef enum Direction { TO_FRAME, FROM_FRAME } Direction;

static void move_variable(Emitter *e, const Variable *variable, Direction direction, size_t *frame_end)
{
    size_t bytes = variable->varying ? e->plan.width * WORD_BYTES : WORD_BYTES;
    for (uint32_t i = 0; i < variable->count; i++) {
        size_t offset = round_up(*frame_end, bytes);
        *frame_end = offset + bytes;
        LLVMValueRef slot = variable->slots[i], kept = advance_by(e, e->frame, (int64_t)offset);
        LLVMValueRef content = load_from(e, LLVMGetAllocatedType(slot), direction == TO_FRAME ? slot : kept);
        store_to(e, direction == TO_FRAME ? kept : slot, content);
    }
}

// Returns how much of the frame that takes.
static size_t move_live_variables(Emitter *e, Value barrier, Direction direction)
{
    size_t frame_end = private_bytes(e) + WORD_BYTES;
    for (Cell cell = 0; cell < e->function->cells.count; cell++)
        if (is_live_across(e->plan.cells[cell], barrier))
            move_variable(e, &e->cells[cell], direction, &frame_end);
    for (Value value = 1; value < barrier; value++)
        for (uint32_t part = 0; part < IR_MAX_PARTS && is_live_across(e->plan.values[value], barrier); part++)
            move_variable(e, &e->emitted[value].homes[part], direction, &frame_end);
    return frame_end;
}

static void emit_barrier(Emitter *e, Waves *waves, Value barrier)
{
    size_t bytes = move_live_variables(e, barrier, TO_FRAME);
    waves->frame_bytes = MAX(waves->frame_bytes, bytes);
    store_to(e, place_address(e), word_constant(e, barrier));
    set_scalar(e, &waves->stopped, LLVMConstAllOnes(e->i1));
    LLVMBuildBr(e->builder, waves->next);

    LLVMBasicBlockRef resume = new_block(e, "resume");
    LLVMAddCase(waves->dispatch, word_constant(e, barrier), resume);
    continue_in(e, resume);
    move_live_variables(e, barrier, FROM_FRAME);
}

static void begin_rounds(Emitter *e, Waves *waves)
{
    add_variables_across_barriers(e);
    waves->frame_bytes += WORD_BYTES;
    waves->resuming = new_variable(e, TYPE_BOOL, false);
    waves->stopped = new_variable(e, TYPE_BOOL, false);
    set_scalar(e, &waves->resuming, LLVMConstNull(e->i1));
    set_scalar(e, &waves->stopped, LLVMConstNull(e->i1));
}

static void dispatch_wave(Emitter *e, Waves *waves)
{
    LLVMValueRef start = word_constant(e, PLACE_START);
    LLVMValueRef place = BUILD(e, Select, read_variable(e, &waves->resuming).scalar,
                               load_from(e, e->i32, place_address(e)), start);
    LLVMBasicBlockRef body = new_block(e, "start");
    waves->dispatch = LLVMBuildSwitch(e->builder, place, waves->next, 0);
    LLVMAddCase(waves->dispatch, start, body);
    continue_in(e, body);
}

// ---- Waves ----

static void add_way_in(Emitter *e, LLVMValueRef first_lane, LLVMValueRef frame)
{
    LLVMBasicBlockRef from = LLVMGetInsertBlock(e->builder);
    LLVMAddIncoming(e->first_lane, &first_lane, &from, 1);
    LLVMAddIncoming(e->frame, &frame, &from, 1);
}

static void end_round(Emitter *e, Waves *waves)
{
    LLVMValueRef again = read_variable(e, &waves->stopped).scalar;
    set_scalar(e, &waves->resuming, LLVMConstAllOnes(e->i1));
    set_scalar(e, &waves->stopped, LLVMConstNull(e->i1));
    LLVMBasicBlockRef done = new_block(e, "done");
    add_way_in(e, word_constant(e, 0), waves->frames);
    LLVMBuildCondBr(e->builder, again, waves->top, done);
    continue_in(e, done);
}

static Waves begin_waves(Emitter *e)
{
    Waves waves = {.top = new_block(e, "wave"), .frame_bytes = private_bytes(e)};
    waves.next = new_block(e, "next_wave");
    waves.frames = load_from(e, e->pointer, advance_by(e, e->call, offsetof(IrCall, scratch)));
    if (e->function->has_barriers)
        begin_rounds(e, &waves);

    LLVMBasicBlockRef setup = LLVMGetInsertBlock(e->builder);
    continue_in(e, waves.top);
    e->first_lane = BUILD(e, Phi, e->i32);
    e->frame = BUILD(e, Phi, e->pointer);
    continue_in(e, setup);
    add_way_in(e, word_constant(e, 0), waves.frames);
    e->end_of_setup = LLVMBuildBr(e->builder, waves.top);

    continue_in(e, waves.top);
    if (e->function->has_barriers)
        dispatch_wave(e, &waves);
    clear_private_words(e);
    return waves;
}

// Returns the size of scratch.
static size_t end_waves(Emitter *e, Waves *waves)
{
    bool has_barriers = e->function->has_barriers;
    size_t frame_bytes = round_up(waves->frame_bytes, FRAME_ALIGNMENT);
    if (has_barriers)
        store_to(e, place_address(e), word_constant(e, PLACE_FINISHED));
    LLVMBuildBr(e->builder, waves->next);

    LLVMMoveBasicBlockAfter(waves->next, LLVMGetInsertBlock(e->builder));
    continue_in(e, waves->next);
    LLVMValueRef first_lane = BUILD(e, NUWAdd, e->first_lane, word_constant(e, e->plan.lanes));
    add_way_in(e, first_lane, advance_by(e, e->frame, has_barriers ? (int64_t)frame_bytes : 0));
    LLVMBasicBlockRef after = new_block(e, "after_waves");
    LLVMBuildCondBr(e->builder, BUILD(e, ICmp, LLVMIntULT, first_lane, e->count), waves->top, after);

    continue_in(e, after);
    if (has_barriers)
        end_round(e, waves);
    LLVMBuildRet(e->builder, word_constant(e, true));
    return frame_bytes * (has_barriers ? IR_MAX_GROUP / e->plan.lanes : 1);
}

// ---- The routine ----

static void name_types(Emitter *e)
{
    e->i1 = LLVMInt1TypeInContext(e->context);
    e->i8 = LLVMInt8TypeInContext(e->context);
    e->i32 = LLVMInt32TypeInContext(e->context);
    e->i64 = LLVMInt64TypeInContext(e->context);
    e->f32 = LLVMFloatTypeInContext(e->context);
    e->f64 = LLVMDoubleTypeInContext(e->context);
    e->pointer = LLVMPointerTypeInContext(e->context, 0);
    e->words = LLVMVectorType(e->i32, e->plan.width);
    e->mask = e->plan.cpu == CPU_AVX512 ? LLVMVectorType(e->i1, e->plan.width) : e->words;
}

// The result is a whole word, 0 or 1, which every calling convention takes for a bool.
static void begin_routine(Emitter *e)
{
    e->routine = LLVMAddFunction(e->module, ROUTINE_NAME, LLVMFunctionType(e->i32, &e->pointer, 1, false));
    e->call = LLVMGetParam(e->routine, 0);
    LLVMBasicBlockRef prologue = new_block(e, "prologue"), setup = new_block(e, "setup");
    continue_in(e, prologue);
    e->staging = BUILD(e, Alloca, LLVMArrayType(e->i8, sizeof(Staging)));
    LLVMSetAlignment(e->staging, e->plan.width * WORD_BYTES);
    e->buffers = load_from(e, e->pointer, advance_by(e, e->call, offsetof(IrCall, buffers)));
    e->count = load_from(e, e->i32, advance_by(e, e->call, offsetof(IrCall, count)));
    e->first_lane = word_constant(e, 0);
    LLVMPositionBuilderBefore(e->prologue, LLVMBuildBr(e->builder, setup));
    continue_in(e, setup);

    for (Cell cell = 0; cell < e->function->cells.count; cell++) {
        const IrCell *about = &e->function->cells.items[cell];
        if (e->plan.cells[cell].first)
            e->cells[cell] = new_variable(e, about->type, about->varying);
    }
}

// LLVM's time is quadratic in a block's length, and it would rejoin blocks without a branch between them.
// No call has a count of 0, so this one is never taken.
static void cut_long_block(Emitter *e, LLVMBasicBlockRef *block, uint32_t *length)
{
    if (*block != LLVMGetInsertBlock(e->builder)) {
        *block = LLVMGetInsertBlock(e->builder);
        *length = 0;
    }
    if (++*length < MAX_BLOCK_OPERATIONS || LLVMGetBasicBlockTerminator(*block))
        return;
    LLVMBasicBlockRef never = new_block(e, "never"), onward = new_block(e, "onward");
    branch_expecting(e, BUILD(e, IsNotNull, e->count), onward, never);
    continue_in(e, never);
    LLVMBuildRet(e->builder, word_constant(e, true));
    continue_in(e, onward);
}

static size_t emit_code(Emitter *e)
{
    name_types(e);
    begin_routine(e);
    Value value = 1;
    for (; value < e->function->setup_end; value++)
        emit_instruction(e, value);
    Waves waves = begin_waves(e);
    LLVMBasicBlockRef block = NULL;
    for (uint32_t length = 0; value < e->function->code.count; value++) {
        cut_long_block(e, &block, &length);
        if (instruction_at(e, value)->op == IR_BARRIER)
            emit_barrier(e, &waves, value);
        else
            value = emit_stretch(e, value);
    }
    return end_waves(e, &waves);
}

bool emit_routine(LLVMModuleRef module, const Plan *plan, size_t *scratch_bytes)
{
    const IrFunction *function = &plan->function;
    LLVMContextRef context = LLVMGetModuleContext(module);
    Emitter e = {
        .function = function,
        .plan = *plan,
        .emitted = calloc(function->code.count, sizeof(Emitted)),
        .cells = calloc(function->cells.count + 1, sizeof(Variable)),
        .bounds = calloc(function->buffers.count + 1, sizeof *e.bounds),
        .context = context,
        .module = module,
        .builder = LLVMCreateBuilderInContext(context),
        .prologue = LLVMCreateBuilderInContext(context),
    };
    bool ready = e.emitted && e.cells && e.bounds;
    if (ready)
        *scratch_bytes = emit_code(&e);
    LLVMDisposeBuilder(e.builder);
    LLVMDisposeBuilder(e.prologue);
    free(e.emitted);
    free(e.cells);
    free(e.bounds);
    return ready;
}
