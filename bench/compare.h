// What the parts of the comparison with Mesa share.
#pragma once

#include "generator/generator.h"
#include "peers/work.h"

enum { SUBJECT_NAME_SIZE = 128 };

#define GROUP_STAGES "Corpus, GS HS DS"
#define GROUP_GEOMETRY "Generated, GS"
#define GROUP_TESSELLATOR "Tessellator"
#define GROUP_BLENDING "Blending"
#define GROUP_STENCIL "Stencil"
#define GROUP_MULTISAMPLING "Multisampling"

struct Builder;

// What one trial runs.
typedef struct Subject {
    char name[SUBJECT_NAME_SIZE];
    const char *group;
    Bytes source;                    // bytecode or text
    Bytes peers_source;              // if not NULL, what the peer must be given to do the same
    const swz_type *real_types;      // of the outputs, where the signature calls them all float; or NULL
    const char *others[STAGE_COUNT]; // the text of stages between the vertex shader and this pixel shader
    void (*arrange)(struct Builder *builder, uint64_t seed); // changes a pixel shader's draw; or NULL
    uint32_t seed;
    bool shows_fault; // of the peer, which other generated draws avoid
} Subject;

typedef enum ValueKind { VALUE_FLOAT, VALUE_INTEGER, VALUE_UNTYPED, VALUE_UNWRITTEN } ValueKind;

typedef struct Trial {
    Work work;
    const Backend *peer;
    bool samples;              // its shader filters textures
    bool is_rough;             // or has partial precision, or vertices off the subpixel grid
    bool is_unordered;         // its vertices come from the tessellator, whose order Direct3D leaves open
    bool has_domain_triangles; // it captures the tessellator's triangles, with a patch, u and v for each
                               // corner
    ValueKind kinds[MAX_CAPTURES * 4];  // of the words of a captured vertex, or of the targets' channels
    float tolerances[MAX_CAPTURES * 4]; // likewise, where they are more than the usual
} Trial;

// The same subject always gives the same work. False if it has none, with the reason in `failure`.
bool build_trial(const Subject *subject, Trial *trial, Failure *failure);

// Moves each float among the inputs, constants and texels by about as much as one instruction may err.
void nudge_trial(Trial *trial, uint64_t seed);

typedef enum Verdict { AGREED, DIFFERED, SKIPPED, FAILED } Verdict;

typedef struct Report {
    Verdict verdict;
    size_t values, unstable;
    char text[512];
} Report;

// Keeps `report` true at each step, in case the process then dies.
void run_trial(const Subject *subject, Report *report);

// The subjects of compare_written.c. The caller frees the source.
extern const size_t written_count;
Subject written_subject(size_t index);

// Generated subjects, of compare_stages.c and compare_states.c. The caller frees the source.
Subject generated_hull_subject(uint32_t seed);
Subject blending_subject(uint32_t seed);
Subject stencil_subject(uint32_t seed);
Subject multisampling_subject(uint32_t seed);
enum { MULTISAMPLING_FAULTS = 3 };
Subject multisampling_fault_subject(uint32_t index);
