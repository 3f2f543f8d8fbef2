// Where the camera and the frame's objects are. Each function adds its meshes to a pass, and gives a list of
// Objects in the order that a game would draw them, which the caller frees.
#pragma once

#include "pass.h"
#include "space.h"

enum { FRAME_WIDTH = 1920, FRAME_HEIGHT = 1080 };

// Rows, to take the dot product of with a position.
typedef struct Matrix {
    float rows[4][4];
} Matrix;

typedef struct Object {
    PassDraw mesh;
    Matrix model;
    uint32_t material;
    float order; // within a material
    float colour[4];
} Object;

extern const Vector eye;
extern const Matrix identity;

Matrix camera_view(void);
// Parallel, over the nearer part of the landscape.
Matrix sun_view(void);

// Terrain, rocks, rings and vases, with less detail further away. By material, and then from front to back.
Bytes place_landscape(Pass *pass, uint32_t count, uint32_t materials);
// A street of small pieces, in the same order.
Bytes place_town(Pass *pass, uint32_t count, uint32_t materials);
// Plumes over the street, from back to front.
Bytes place_smoke(Pass *pass, uint32_t count);
