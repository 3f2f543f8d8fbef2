// C++ registers the destructor of each global with __cxa_atexit, some of them in the middle of a compile. So
// no handler of ours could be sure to run before them, and one that did would have to wait. Instead, before
// LLVM's constructors run, the slot through which LLVM calls __cxa_atexit gets a function that does nothing.
// The module is linked with `-z initfirst`, which puts it ahead of a shared LLVM as well.
//
// If the host has loaded the same shared LLVM earlier, it is too late for most destructors. Then a handler,
// which is newer than they are and so runs first, waits for the compiles in flight.
#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier): for dl_iterate_phdr

#include "jit/exit.h"

#include <llvm-c/Core.h>

#include <link.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <threads.h>
#include <unistd.h>

enum { EARLIEST_PRIORITY = 101, POLL_NANOSECONDS = 1000000 };

static atomic_bool has_dropped_destructors, is_ending;
static atomic_uint compiles_in_flight;
static _Thread_local bool is_in_llvm; // which may itself call `exit`

static int drop_destructor(void (*destroy)(void *object), void *object, void *library)
{
    (void)destroy, (void)object, (void)library;
    has_dropped_destructors = true;
    return 0;
}

typedef struct dl_phdr_info Library;

// The segment of that type, which must hold `address` unless that is 0. NULL if there is none.
static const Elf64_Phdr *find_segment(const Library *library, uint32_t type, uintptr_t address)
{
    for (const Elf64_Phdr *part = library->dlpi_phdr; part < library->dlpi_phdr + library->dlpi_phnum; part++)
        if (part->p_type == type &&
            (!address || address - library->dlpi_addr - part->p_vaddr < part->p_memsz))
            return part;
    return NULL;
}

// Some loaders have made the dynamic section's addresses absolute already.
static void *locate(const Library *library, uintptr_t address)
{
    uintptr_t absolute = address < library->dlpi_addr ? library->dlpi_addr + address : address;
    return (void *)absolute; // NOLINT(performance-no-int-to-ptr): ELF has only numbers
}

static uintptr_t dynamic_entry(const Library *library, int64_t tag)
{
    const Elf64_Dyn *entry = locate(library, find_segment(library, PT_DYNAMIC, 0)->p_vaddr);
    while (entry->d_tag != DT_NULL && entry->d_tag != tag)
        entry++;
    return entry->d_tag == tag ? entry->d_un.d_val : 0;
}

static void fill_slot(const Library *library, uintptr_t *slot)
{
    size_t page_bytes = (size_t)sysconf(_SC_PAGESIZE);
    char *page = (char *)slot - (uintptr_t)slot % page_bytes;
    // The loader has protected each page whose end lies in this segment.
    bool is_protected = find_segment(library, PT_GNU_RELRO, (uintptr_t)page + page_bytes - 1);
    if (is_protected && mprotect(page, page_bytes, PROT_READ | PROT_WRITE) != 0)
        return;
    *slot = (uintptr_t)drop_destructor;
    if (is_protected)
        mprotect(page, page_bytes, PROT_READ);
}

static void fill_slots(const Library *library, int64_t table_tag, int64_t size_tag)
{
    const Elf64_Sym *symbols = locate(library, dynamic_entry(library, DT_SYMTAB));
    const char *names = locate(library, dynamic_entry(library, DT_STRTAB));
    const Elf64_Rela *table = locate(library, dynamic_entry(library, table_tag));
    for (size_t i = 0, count = dynamic_entry(library, size_tag) / sizeof *table; i < count; i++) {
        size_t symbol = ELF64_R_SYM(table[i].r_info);
        if (symbol && strcmp(names + symbols[symbol].st_name, "__cxa_atexit") == 0)
            fill_slot(library, locate(library, table[i].r_offset));
    }
}

static int visit_library(Library *library, size_t size, void *unused)
{
    (void)size, (void)unused;
    if (!find_segment(library, PT_LOAD, (uintptr_t)LLVMContextCreate))
        return false;
    fill_slots(library, DT_JMPREL, DT_PLTRELSZ);
    fill_slots(library, DT_RELA, DT_RELASZ);
    return true;
}

__attribute__((constructor(EARLIEST_PRIORITY))) static void keep_globals(void)
{
    dl_iterate_phdr(visit_library, NULL);
}

static void wait_for_compiles(void)
{
    is_ending = true;
    while (compiles_in_flight > is_in_llvm)
        thrd_sleep(&(struct timespec){.tv_nsec = POLL_NANOSECONDS}, NULL);
}

static void guard_earlier_destructors(void)
{
    if (!has_dropped_destructors)
        atexit(wait_for_compiles);
}

bool enter_llvm(void)
{
    static once_flag guarded = ONCE_FLAG_INIT;
    call_once(&guarded, guard_earlier_destructors);
    compiles_in_flight++;
    is_in_llvm = true;
    if (!is_ending)
        return true;
    leave_llvm();
    return false;
}

void leave_llvm(void)
{
    is_in_llvm = false;
    compiles_in_flight--;
}
