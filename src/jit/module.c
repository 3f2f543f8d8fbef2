// From LLVM IR to code that runs. Each compilation has its own context, target and JIT, so none shares state.
#include "jit/module.h"
#include "jit/effort.h"
#include "jit/emitter.h"

#include <llvm-c/Analysis.h>
#include <llvm-c/LLJIT.h>
#include <llvm-c/Target.h>
#include <llvm-c/Transforms/PassBuilder.h>

#include <stdio.h>
#include <threads.h>

// The lane IR comes folded, merged and hoisted, and LLVM's simplifiers would drop flushes.
#define PASSES "function(mem2reg,adce)"

#define AVX2_FEATURES "+avx2,+fma"

static const struct {
    const char *cpu, *features;
} targets[] = {
    [MACHINE_SSE2] = {"x86-64", ""},
    [MACHINE_AVX2] = {"x86-64", AVX2_FEATURES},
    [MACHINE_AVX512] = {"x86-64", AVX2_FEATURES ",+avx512f,+avx512dq,+avx512bw,+avx512vl,+avx512cd"},
    [MACHINE_NEON] = {"generic", "+neon"},
};

typedef struct Job {
    const IrFunction *function;
    Machine machine;
    Plan plan;
    JitCode code;
    char *error;
    size_t error_capacity;
    bool refused; // by the code generator, which carries on regardless

    LLVMOrcLLJITRef jit;
    LLVMTargetMachineRef target;
    LLVMModuleRef module;
    LLVMMemoryBufferRef object;
} Job;

static bool fail(Job *job, const char *reason)
{
    snprintf(job->error, job->error_capacity, "%s", reason);
    return false;
}

// Takes LLVM's message, which it may have made even on success.
static bool check_status(Job *job, LLVMBool failed, char *message)
{
    if (failed)
        fail(job, message);
    LLVMDisposeMessage(message);
    return !failed;
}

static bool check(Job *job, LLVMErrorRef error)
{
    if (!error)
        return true;
    char *message = LLVMGetErrorMessage(error);
    fail(job, message);
    LLVMDisposeErrorMessage(message);
    return false;
}

// Whatever matters also comes back from the call that failed. Left alone, LLVM would print it.
static void ignore_error(void *user, LLVMErrorRef error)
{
    (void)user;
    LLVMConsumeError(error);
}

static void note_diagnostic(LLVMDiagnosticInfoRef diagnostic, void *user)
{
    Job *job = user;
    LLVMDiagnosticSeverity severity = LLVMGetDiagInfoSeverity(diagnostic);
    char *message = LLVMGetDiagInfoDescription(diagnostic);
    if (severity == LLVMDSError) {
        fail(job, message);
        job->refused = true;
    } else if (severity == LLVMDSWarning && strstr(message, "stack")) { // from warn-stack-size
        snprintf(job->error, job->error_capacity,
                 "the shader's code would take more than %d KiB of stack; use the interpreter",
                 LIMIT_JIT_STACK_BYTES >> 10);
        job->refused = true;
    }
    LLVMDisposeMessage(message);
}

static void start_llvm(void)
{
    LLVMInitializeNativeTarget();
    LLVMInitializeNativeAsmPrinter();
}

static Machine machine_for(swz_vector_unit unit)
{
#if defined(__x86_64__)
    return unit == SWZ_VECTOR_AVX512 ? MACHINE_AVX512 : unit == SWZ_VECTOR_AVX2 ? MACHINE_AVX2 : MACHINE_SSE2;
#else
    (void)unit;
    return MACHINE_NEON;
#endif
}

static bool create_jit(Job *job)
{
    if (!check(job, LLVMOrcCreateLLJIT(&job->jit, NULL)))
        return false;
    LLVMOrcExecutionSessionSetErrorReporter(LLVMOrcLLJITGetExecutionSession(job->jit), ignore_error, NULL);

    const char *triple = LLVMOrcLLJITGetTripleString(job->jit);
    LLVMTargetRef target;
    char *message = NULL;
    LLVMBool failed = LLVMGetTargetFromTriple(triple, &target, &message);
    if (!check_status(job, failed, message))
        return false;
    job->target =
        LLVMCreateTargetMachine(target, triple, targets[job->machine].cpu, targets[job->machine].features,
                                LLVMCodeGenLevelLess, LLVMRelocPIC, LLVMCodeModelSmall);
    LLVMSetTarget(job->module, triple);
    LLVMSetDataLayout(job->module, LLVMOrcLLJITGetDataLayoutStr(job->jit));
    return job->target || fail(job, "LLVM cannot generate code for this processor");
}

// `value` is NULL for an attribute that has none.
static void add_attribute(Job *job, const char *name, const char *value)
{
    LLVMContextRef context = LLVMGetModuleContext(job->module);
    unsigned length = (unsigned)strlen(name);
    LLVMAttributeRef attribute =
        value ? LLVMCreateStringAttribute(context, name, length, value, (unsigned)strlen(value))
              : LLVMCreateEnumAttribute(context, LLVMGetEnumAttributeKindForName(name, length), 0);
    LLVMAddAttributeAtIndex(LLVMGetNamedFunction(job->module, ROUTINE_NAME),
                            (LLVMAttributeIndex)LLVMAttributeFunctionIndex, attribute);
}

static bool translate(Job *job)
{
    if (!emit_routine(job->module, job->function, &job->plan, &job->code.scratch_bytes))
        return fail(job, "out of memory");
    char *host = LLVMGetHostCPUName();
    add_attribute(job, "tune-cpu", host);
    LLVMDisposeMessage(host);
    add_attribute(job, "nounwind", NULL);
    char stack_bytes[sizeof "4294967295"];
    snprintf(stack_bytes, sizeof stack_bytes, "%d", LIMIT_JIT_STACK_BYTES);
    add_attribute(job, "warn-stack-size", stack_bytes);
    if (job->function->hardware_flushes)
        add_attribute(job, "strictfp", NULL);
    if (job->machine != MACHINE_NEON)
        add_attribute(job, "probe-stack", "inline-asm"); // a frame of many pages must not skip a guard page
    if (job->machine == MACHINE_AVX512)
        add_attribute(job, "prefer-vector-width", "512");

    // The code generator would end the process on malformed input.
    char *message = NULL;
    LLVMBool failed = LLVMVerifyModule(job->module, LLVMReturnStatusAction, &message);
    return check_status(job, failed, message);
}

// Generating code changes a module, so the listing is that of a copy.
static void dump(Job *job)
{
    LLVMDumpModule(job->module);
    LLVMModuleRef copy = LLVMCloneModule(job->module);
    LLVMMemoryBufferRef listing = NULL;
    char *message = NULL;
    LLVMBool failed =
        LLVMTargetMachineEmitToMemoryBuffer(job->target, copy, LLVMAssemblyFile, &message, &listing);
    if (check_status(job, failed, message))
        fwrite(LLVMGetBufferStart(listing), 1, LLVMGetBufferSize(listing), stderr);
    LLVMDisposeMemoryBuffer(listing);
    LLVMDisposeModule(copy);
}

static bool generate(Job *job)
{
    LLVMPassBuilderOptionsRef options = LLVMCreatePassBuilderOptions();
    bool passed = check(job, LLVMRunPasses(job->module, PASSES, job->target, options));
    LLVMDisposePassBuilderOptions(options);
    if (!passed)
        return false;
    if (SWIZZLE_DUMP)
        dump(job);
    char *message = NULL;
    LLVMBool failed =
        LLVMTargetMachineEmitToMemoryBuffer(job->target, job->module, LLVMObjectFile, &message, &job->object);
    return check_status(job, failed, message) && !job->refused;
}

static bool load(Job *job)
{
    LLVMMemoryBufferRef object = job->object;
    job->object = NULL;
    LLVMOrcExecutorAddress address;
    if (!check(job, LLVMOrcLLJITAddObjectFile(job->jit, LLVMOrcLLJITGetMainJITDylib(job->jit), object)) ||
        !check(job, LLVMOrcLLJITLookup(job->jit, &address, ROUTINE_NAME)))
        return false;
    _Static_assert(sizeof job->code.run == sizeof address, "addresses have 64 bits");
    memcpy(&job->code.run, &address, sizeof address);
    return true;
}

static void release(JitCode *code)
{
    if (code->owner)
        LLVMConsumeError(LLVMOrcDisposeLLJIT(code->owner));
    *code = (JitCode){0};
}

static bool plan(Job *job)
{
    uint64_t effort = job->function->code.count;
    if (effort <= LIMIT_JIT_EFFORT && !(plan_function(&job->plan, job->function, job->machine) &&
                                        estimate_effort(&job->plan, job->function, &effort)))
        return fail(job, "out of memory");
    if (effort > LIMIT_JIT_EFFORT)
        snprintf(job->error, job->error_capacity,
                 "the shader weighs %llu operations and the JIT takes %d; use the interpreter",
                 (unsigned long long)effort, LIMIT_JIT_EFFORT);
    return effort <= LIMIT_JIT_EFFORT;
}

static bool run_llvm(Job *job)
{
    static once_flag started = ONCE_FLAG_INIT;
    call_once(&started, start_llvm);

    LLVMContextRef context = LLVMContextCreate();
    LLVMContextSetDiagnosticHandler(context, note_diagnostic, job);
    job->module = LLVMModuleCreateWithNameInContext("swizzle", context);
    bool compiled = create_jit(job) && translate(job) && generate(job) && load(job);

    LLVMDisposeMemoryBuffer(job->object);
    LLVMDisposeModule(job->module);
    LLVMContextDispose(context);
    LLVMDisposeTargetMachine(job->target);
    return compiled;
}

static bool compile(const IrFunction *function, swz_vector_unit unit, JitCode *code, char *error,
                    size_t error_capacity)
{
    Job job = {
        .function = function, .machine = machine_for(unit), .error = error, .error_capacity = error_capacity};
    bool compiled = plan(&job) && run_llvm(&job);
    plan_release(&job.plan);
    *code = job.code;
    code->owner = job.jit;
    if (!compiled)
        release(code);
    return compiled;
}

__attribute__((visibility("default")))
const JitModule swz_jit_module = {JIT_MODULE_VERSION, compile, release};
