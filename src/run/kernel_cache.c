// Kernels are built and destroyed outside the lock, so that no thread waits long for it.
#include "run/kernel_cache.h"

#include "base/hash_index.h"

enum { FEWEST_CHAINS = 64 };

// Attached to a shader, so that its kernels go when it does.
typedef struct ShaderKernels {
    Attachment attachment;
    KernelCache *cache;
    Ring kernels;
} ShaderKernels;

void kernel_cache_init(KernelCache *cache, const swz_context *context)
{
    cache->context = context;
    mutex_init(&cache->lock);
    ring_init(&cache->idle);
    ring_init(&cache->shaderless);
}

// ---- The hash table ----

static uint32_t hash_words(uint32_t hash, Bytes bytes)
{
    for (size_t at = 0; at + sizeof hash <= bytes.size; at += sizeof hash) {
        uint32_t word;
        memcpy(&word, (const char *)bytes.data + at, sizeof word);
        hash = hash_pair(hash, word);
    }
    return hash;
}

static Kernel **chain_of(const KernelCache *cache, uint32_t hash)
{
    return &cache->chains[hash & (cache->chain_count - 1)];
}

static void add_to_chain(KernelCache *cache, Kernel *kernel)
{
    Kernel **chain = chain_of(cache, kernel->entry.hash);
    kernel->entry.next_in_chain = *chain;
    *chain = kernel;
}

static bool make_room(KernelCache *cache)
{
    if (cache->kernel_count < cache->chain_count)
        return true;
    uint32_t old_count = cache->chain_count, count = MAX(2 * old_count, FEWEST_CHAINS);
    Kernel **old = cache->chains;
    Kernel **chains = memory_allocate(&cache->context->allocator, count * sizeof(Kernel *));
    if (!chains)
        return false;
    cache->chains = chains;
    cache->chain_count = count;
    for (uint32_t i = 0; i < old_count; i++) {
        for (Kernel *kernel = old[i], *next; kernel; kernel = next) {
            next = kernel->entry.next_in_chain;
            add_to_chain(cache, kernel);
        }
    }
    memory_release(&cache->context->allocator, old);
    return true;
}

// Holds what it finds.
static Kernel *look_up(KernelCache *cache, const KernelRequest *request, uint32_t hash)
{
    Kernel *kernel = cache->chains ? *chain_of(cache, hash) : NULL;
    while (kernel && (kernel->entry.hash != hash || !kernel_matches(kernel, request)))
        kernel = kernel->entry.next_in_chain;
    if (!kernel)
        return NULL;
    ring_remove(&kernel->entry.among_idle);
    return kernel_retain(kernel);
}

// ---- Evicting ----

static void recount(KernelCache *cache, Kernel *kernel)
{
    cache->bytes -= kernel->entry.bytes;
    kernel->entry.bytes = kernel_bytes(kernel);
    cache->bytes += kernel->entry.bytes;
}

// Moves a kernel that nobody holds from the cache to the ring `evicted`.
static void evict(KernelCache *cache, Kernel *kernel, Ring *evicted)
{
    Kernel **place = chain_of(cache, kernel->entry.hash);
    while (*place != kernel)
        place = &(*place)->entry.next_in_chain;
    *place = kernel->entry.next_in_chain;
    cache->kernel_count--;
    cache->bytes -= kernel->entry.bytes;
    ring_remove(&kernel->entry.of_its_shader);
    ring_remove(&kernel->entry.among_idle);
    ring_insert_after(evicted, &kernel->entry.among_idle);
}

// Evicts down to the budget, unlocks, and destroys those kernels with the others of `evicted`.
static void trim_and_unlock(KernelCache *cache, Ring *evicted)
{
    while (cache->bytes > cache->context->code_budget && !ring_is_alone(&cache->idle))
        evict(cache, RING_OWNER(cache->idle.previous, Kernel, entry.among_idle), evicted);
    mutex_unlock(&cache->lock);
    for (Ring *link = evicted->next, *next; link != evicted; link = next) {
        next = link->next;
        kernel_destroy(RING_OWNER(link, Kernel, entry.among_idle));
    }
}

void kernel_release(Kernel *kernel)
{
    if (!kernel)
        return;
    CacheEntry *entry = &kernel->entry;
    for (unsigned holders = entry->holders; holders > 1;)
        if (atomic_compare_exchange_weak(&entry->holders, &holders, holders - 1))
            return;
    KernelCache *cache = entry->cache;
    Ring evicted;
    ring_init(&evicted);
    mutex_lock(&cache->lock);
    if (atomic_fetch_sub(&entry->holders, 1) == 1) {
        recount(cache, kernel);
        ring_insert_after(&cache->idle, &entry->among_idle);
        if (ring_is_alone(&entry->of_its_shader))
            evict(cache, kernel, &evicted);
    }
    trim_and_unlock(cache, &evicted);
}

// Those that are held go when they are released.
static void drop_kernels(KernelCache *cache, Ring *kernels)
{
    Ring evicted;
    ring_init(&evicted);
    mutex_lock(&cache->lock);
    while (!ring_is_alone(kernels)) {
        Kernel *kernel = RING_OWNER(kernels->next, Kernel, entry.of_its_shader);
        ring_remove(&kernel->entry.of_its_shader);
        if (!kernel->entry.holders)
            evict(cache, kernel, &evicted);
    }
    trim_and_unlock(cache, &evicted);
}

void kernel_cache_release(KernelCache *cache)
{
    drop_kernels(cache, &cache->shaderless);
    memory_release(&cache->context->allocator, cache->chains);
    mutex_destroy(&cache->lock);
}

// ---- Adding ----

static void destroy_shader_kernels(Attachment *attachment)
{
    ShaderKernels *owned = (ShaderKernels *)attachment;
    drop_kernels(owned->cache, &owned->kernels);
    memory_release(&owned->cache->context->allocator, owned);
}

// NULL when memory runs out.
static Ring *kernels_of(KernelCache *cache, const swz_shader *shader)
{
    if (!shader)
        return &cache->shaderless;
    ShaderKernels *owned = (ShaderKernels *)shader->kernels;
    if (owned)
        return &owned->kernels;
    owned = memory_allocate(&cache->context->allocator, sizeof *owned);
    if (!owned)
        return NULL;
    *owned = (ShaderKernels){.attachment.destroy = destroy_shader_kernels, .cache = cache};
    ring_init(&owned->kernels);
    return &((ShaderKernels *)attach(&((swz_shader *)shader)->kernels, &owned->attachment))->kernels;
}

// Returns `built`, or the kernel that another thread built meanwhile, or NULL when memory runs out.
static Kernel *add(KernelCache *cache, Ring *siblings, const KernelRequest *request, uint32_t hash,
                   Kernel *built)
{
    Ring evicted;
    ring_init(&evicted);
    built->entry = (CacheEntry){.cache = cache, .holders = 1, .hash = hash};
    ring_init(&built->entry.among_idle);
    mutex_lock(&cache->lock);
    Kernel *kernel = look_up(cache, request, hash);
    if (!kernel && make_room(cache)) {
        kernel = built;
        add_to_chain(cache, kernel);
        cache->kernel_count++;
        ring_insert_after(siblings, &kernel->entry.of_its_shader);
        recount(cache, kernel);
    } else {
        ring_insert_after(&evicted, &built->entry.among_idle);
    }
    trim_and_unlock(cache, &evicted);
    return kernel;
}

swz_status kernel_cache_find(KernelCache *cache, const swz_shader *shader, const KernelRequest *request,
                             Kernel **kernel, swz_diagnostics *diagnostics)
{
    const KernelKey *key = request->key;
    uint32_t hash = hash_words(hash_words((uint32_t)request->shader_serial, key->layout), key->bound);
    mutex_lock(&cache->lock);
    *kernel = look_up(cache, request, hash);
    mutex_unlock(&cache->lock);
    if (*kernel)
        return SWZ_OK;

    Kernel *built;
    Ring *siblings = kernels_of(cache, shader);
    swz_status status =
        siblings ? kernel_build(cache->context, request, &built, diagnostics) : SWZ_ERROR_MEMORY;
    if (status != SWZ_OK)
        return status;
    *kernel = add(cache, siblings, request, hash, built);
    return *kernel ? SWZ_OK : SWZ_ERROR_MEMORY;
}
