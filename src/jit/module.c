// From LLVM IR to code that runs. Each compilation has its own context and target. They share only the
// linker, which takes far more memory than most routines do.
#include "jit/module.h"
#include "jit/effort.h"
#include "jit/emitter.h"
#include "jit/exit.h"

#include <llvm-c/Analysis.h>
#include <llvm-c/LLJIT.h>
#include <llvm-c/Target.h>
#include <llvm-c/Transforms/PassBuilder.h>

#include <stdio.h>
#include <threads.h>

// The lane IR comes folded, merged and hoisted, and LLVM's simplifiers would drop flushes.
#define PASSES "function(mem2reg,adce)"

#define AVX2_FEATURES "+avx2,+fma,+f16c"

static const struct {
    const char *cpu, *features;
} targets[] = {
    [CPU_SSE2] = {"x86-64", ""},
    [CPU_AVX2] = {"x86-64", AVX2_FEATURES},
    [CPU_AVX512] = {"x86-64", AVX2_FEATURES ",+avx512f,+avx512dq,+avx512bw,+avx512vl,+avx512cd"},
    [CPU_NEON] = {"generic", "+neon"},
};

// Made once, and never destroyed.
static struct {
    LLVMOrcLLJITRef jit; // or NULL, with the reason in `error`
    char *error;
    atomic_ullong routines;
} linker;

typedef struct Compilation {
    const IrFunction *function;
    CpuKind cpu;
    Plan plan;
    JitCode code;
    char *error;
    size_t error_capacity;
    bool refused; // by the code generator, which carries on regardless

    char name[sizeof ROUTINE_NAME "18446744073709551615"]; // unique, for the linker
    LLVMTargetMachineRef target;
    LLVMModuleRef module;
    LLVMMemoryBufferRef object;
} Compilation;

static bool fail(Compilation *compilation, const char *reason)
{
    snprintf(compilation->error, compilation->error_capacity, "%s", reason);
    return false;
}

// Takes LLVM's message, which it may have made even on success.
static bool check_status(Compilation *compilation, LLVMBool failed, char *message)
{
    if (failed)
        fail(compilation, message);
    LLVMDisposeMessage(message);
    return !failed;
}

static bool check(Compilation *compilation, LLVMErrorRef error)
{
    if (!error)
        return true;
    char *message = LLVMGetErrorMessage(error);
    fail(compilation, message);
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
    Compilation *compilation = user;
    LLVMDiagnosticSeverity severity = LLVMGetDiagInfoSeverity(diagnostic);
    char *message = LLVMGetDiagInfoDescription(diagnostic);
    if (severity == LLVMDSError) {
        fail(compilation, message);
        compilation->refused = true;
    } else if (severity == LLVMDSWarning && strstr(message, "stack")) { // from warn-stack-size
        snprintf(compilation->error, compilation->error_capacity,
                 "the shader's code would take more than %d KiB of stack; use the interpreter",
                 LIMIT_JIT_STACK_BYTES >> 10);
        compilation->refused = true;
    }
    LLVMDisposeMessage(message);
}

static void start_llvm(void)
{
    LLVMInitializeNativeTarget();
    LLVMInitializeNativeAsmPrinter();
    LLVMErrorRef error = LLVMOrcCreateLLJIT(&linker.jit, NULL);
    if (error)
        linker.error = LLVMGetErrorMessage(error);
    else
        LLVMOrcExecutionSessionSetErrorReporter(LLVMOrcLLJITGetExecutionSession(linker.jit), ignore_error,
                                                NULL);
}

static CpuKind cpu_kind_for(swz_vector_unit unit)
{
#if defined(__x86_64__)
    return unit == SWZ_VECTOR_AVX512 ? CPU_AVX512 : unit == SWZ_VECTOR_AVX2 ? CPU_AVX2 : CPU_SSE2;
#else
    (void)unit;
    return CPU_NEON;
#endif
}

static bool create_target(Compilation *compilation)
{
    if (!linker.jit)
        return fail(compilation, linker.error);
    const char *triple = LLVMOrcLLJITGetTripleString(linker.jit);
    LLVMTargetRef target;
    char *message = NULL;
    LLVMBool failed = LLVMGetTargetFromTriple(triple, &target, &message);
    if (!check_status(compilation, failed, message))
        return false;
    compilation->target = LLVMCreateTargetMachine(target, triple, targets[compilation->cpu].cpu,
                                                  targets[compilation->cpu].features, LLVMCodeGenLevelLess,
                                                  LLVMRelocPIC, LLVMCodeModelSmall);
    LLVMSetTarget(compilation->module, triple);
    LLVMSetDataLayout(compilation->module, LLVMOrcLLJITGetDataLayoutStr(linker.jit));
    return compilation->target || fail(compilation, "LLVM cannot generate code for this processor");
}

// `value` is NULL for an attribute that has none.
static void add_attribute(Compilation *compilation, const char *name, const char *value)
{
    LLVMContextRef context = LLVMGetModuleContext(compilation->module);
    unsigned length = (unsigned)strlen(name);
    LLVMAttributeRef attribute =
        value ? LLVMCreateStringAttribute(context, name, length, value, (unsigned)strlen(value))
              : LLVMCreateEnumAttribute(context, LLVMGetEnumAttributeKindForName(name, length), 0);
    LLVMAddAttributeAtIndex(LLVMGetNamedFunction(compilation->module, ROUTINE_NAME),
                            (LLVMAttributeIndex)LLVMAttributeFunctionIndex, attribute);
}

static bool translate(Compilation *compilation)
{
    if (!emit_routine(compilation->module, &compilation->plan, &compilation->code.scratch_bytes))
        return fail(compilation, "out of memory");
    char *host = LLVMGetHostCPUName();
    add_attribute(compilation, "tune-cpu", host);
    LLVMDisposeMessage(host);
    add_attribute(compilation, "nounwind", NULL);
    char stack_bytes[sizeof "4294967295"];
    snprintf(stack_bytes, sizeof stack_bytes, "%d", LIMIT_JIT_STACK_BYTES);
    add_attribute(compilation, "warn-stack-size", stack_bytes);
    if (compilation->function->hardware_flushes)
        add_attribute(compilation, "strictfp", NULL);
    if (compilation->cpu != CPU_NEON)
        add_attribute(compilation, "probe-stack",
                      "inline-asm"); // a frame of many pages must not skip a guard page
    if (compilation->cpu == CPU_AVX512)
        add_attribute(compilation, "prefer-vector-width", "512");

    // The code generator would end the process on malformed input.
    char *message = NULL;
    LLVMBool failed = LLVMVerifyModule(compilation->module, LLVMReturnStatusAction, &message);
    return check_status(compilation, failed, message);
}

// Generating code changes a module, so the listing is that of a copy.
static void dump(Compilation *compilation)
{
    LLVMDumpModule(compilation->module);
    LLVMModuleRef copy = LLVMCloneModule(compilation->module);
    LLVMMemoryBufferRef listing = NULL;
    char *message = NULL;
    LLVMBool failed =
        LLVMTargetMachineEmitToMemoryBuffer(compilation->target, copy, LLVMAssemblyFile, &message, &listing);
    if (check_status(compilation, failed, message))
        fwrite(LLVMGetBufferStart(listing), 1, LLVMGetBufferSize(listing), stderr);
    LLVMDisposeMemoryBuffer(listing);
    LLVMDisposeModule(copy);
}

static bool generate(Compilation *compilation)
{
    LLVMPassBuilderOptionsRef options = LLVMCreatePassBuilderOptions();
    bool passed =
        check(compilation, LLVMRunPasses(compilation->module, PASSES, compilation->target, options));
    LLVMDisposePassBuilderOptions(options);
    if (!passed)
        return false;
    int length =
        snprintf(compilation->name, sizeof compilation->name, ROUTINE_NAME "%llu", linker.routines++);
    LLVMSetValueName2(LLVMGetNamedFunction(compilation->module, ROUTINE_NAME), compilation->name,
                      (size_t)length);
    if (SWIZZLE_DUMP)
        dump(compilation);
    char *message = NULL;
    LLVMBool failed = LLVMTargetMachineEmitToMemoryBuffer(compilation->target, compilation->module,
                                                          LLVMObjectFile, &message, &compilation->object);
    return check_status(compilation, failed, message) && !compilation->refused;
}

static bool load(Compilation *compilation)
{
    LLVMMemoryBufferRef object = compilation->object;
    compilation->object = NULL;
    compilation->code.bytes = LLVMGetBufferSize(object);
    LLVMOrcExecutorAddress address;
    compilation->code.owner = LLVMOrcJITDylibCreateResourceTracker(LLVMOrcLLJITGetMainJITDylib(linker.jit));
    if (!check(compilation, LLVMOrcLLJITAddObjectFileWithRT(linker.jit, compilation->code.owner, object)) ||
        !check(compilation, LLVMOrcLLJITLookup(linker.jit, &address, compilation->name)))
        return false;
    _Static_assert(sizeof compilation->code.run == sizeof address, "addresses have 64 bits");
    memcpy(&compilation->code.run, &address, sizeof address);
    return true;
}

static void release(JitCode *code)
{
    if (code->owner && enter_llvm()) {
        LLVMConsumeError(LLVMOrcResourceTrackerRemove(code->owner));
        LLVMOrcReleaseResourceTracker(code->owner);
        LLVMOrcSymbolStringPoolClearDeadEntries(
            LLVMOrcExecutionSessionGetSymbolStringPool(LLVMOrcLLJITGetExecutionSession(linker.jit)));
        leave_llvm();
    }
    *code = (JitCode){0};
}

static bool plan(Compilation *compilation)
{
    uint64_t effort = compilation->function->code.count;
    if (effort <= LIMIT_JIT_EFFORT &&
        !(plan_function(&compilation->plan, compilation->function, compilation->cpu) &&
          estimate_effort(&compilation->plan, &effort)))
        return fail(compilation, "out of memory");
    if (effort > LIMIT_JIT_EFFORT)
        snprintf(compilation->error, compilation->error_capacity,
                 "the shader weighs %llu operations and the JIT takes %d; use the interpreter",
                 (unsigned long long)effort, LIMIT_JIT_EFFORT);
    return effort <= LIMIT_JIT_EFFORT;
}

static bool run_llvm(Compilation *compilation)
{
    if (!enter_llvm())
        return fail(compilation, "the process is ending");
    static once_flag started = ONCE_FLAG_INIT;
    call_once(&started, start_llvm);

    LLVMContextRef context = LLVMContextCreate();
    LLVMContextSetDiagnosticHandler(context, note_diagnostic, compilation);
    compilation->module = LLVMModuleCreateWithNameInContext("swizzle", context);
    bool compiled =
        create_target(compilation) && translate(compilation) && generate(compilation) && load(compilation);

    LLVMDisposeMemoryBuffer(compilation->object);
    LLVMDisposeModule(compilation->module);
    LLVMContextDispose(context);
    LLVMDisposeTargetMachine(compilation->target);
    leave_llvm();
    return compiled;
}

static bool compile(const IrFunction *function, swz_vector_unit unit, JitCode *code, char *error,
                    size_t error_capacity)
{
    Compilation compilation = {
        .function = function, .cpu = cpu_kind_for(unit), .error = error, .error_capacity = error_capacity};
    bool compiled = plan(&compilation) && run_llvm(&compilation);
    plan_release(&compilation.plan);
    *code = compilation.code;
    if (!compiled)
        release(code);
    return compiled;
}

__attribute__((visibility("default")))
const JitModule swz_jit_module = {JIT_MODULE_VERSION, compile, release};
