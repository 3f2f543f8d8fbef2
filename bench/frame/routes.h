// The routes to llvmpipe: each Mesa, through each API that it offers. Two Mesas cannot share a process, so
// each route has its own, which times itself. A route that is missing is noted; one that fails ends the
// program.
#pragma once

#include "pass.h"
#include "timing.h"

#include <stdio.h>
#include <sys/types.h>

enum { MOST_ROUTES = 4 };

typedef struct Route {
    char name[NAME_SIZE]; // "22.3.6 OpenGL"
    Cost least;
    pid_t process;
    FILE *requests, *answers;
} Route;

typedef struct Routes {
    Route items[MOST_ROUTES];
    size_t count;
} Routes;

// Each runs the pass once, which compiles.
Routes open_routes(Pass *pass, uint32_t threads);
// Their names and costs remain.
void close_routes(Routes *routes);

// The caller frees it.
Bytes route_result(const Route *route, const Pass *pass);

// Adds a contender for each route, and returns how many. A route keeps its own cost.
size_t enter_routes(Routes *routes, Contender *contenders);

// The fastest by wall time, with the least CPU time of any. With none, its costs are NAN.
Route best_route(const Routes *routes);
