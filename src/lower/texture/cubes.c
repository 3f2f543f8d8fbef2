// The geometry of cube maps, for steps 3, 4 and 6 of sampling.h (D3D11.3 sections 7.18.11 and 7.18.12). Faces
// are numbered +x, -x, +y, -y, +z, -z.
#include "lower/numeric/maths.h"
#include "lower/texture/texture.h"

// A face, as three bools. With neither `is_y` nor `is_z` the axis is x.
typedef struct Face {
    Value is_y, is_z, is_negative;
} Face;

// A vector as a face sees it: to the right, downwards and outwards.
typedef struct Oriented {
    Value right, down, out;
} Oriented;

static Value by_axis(Builder *b, Face face, Value for_x, Value for_y, Value for_z)
{
    return IR(b, SELECT, face.is_z, for_z, IR(b, SELECT, face.is_y, for_y, for_x));
}

static Value with_sign(Builder *b, Face face, Value x)
{
    return IR(b, SELECT, face.is_negative, ir_fneg(b, x), x);
}

// A tie goes to z, then to y.
static Face face_towards(Builder *b, Vector direction)
{
    Value x = ir_fabs(b, direction.at[0]), y = ir_fabs(b, direction.at[1]), z = ir_fabs(b, direction.at[2]);
    Face face = {.is_z = IR(b, FLE, IR(b, FMAX, x, y), z)};
    Value y_wins = IR(b, FLE, x, y);
    face.is_y = IR(b, AND, y_wins, ir_not(b, face.is_z));
    Value major = by_axis(b, face, direction.at[0], direction.at[1], direction.at[2]);
    face.is_negative = IR(b, FLT, major, ir_float(b, 0));
    return face;
}

static Value face_number(Builder *b, Face face)
{
    Value plus_x = ir_word(b, 0), plus_y = ir_word(b, 2), plus_z = ir_word(b, 4);
    Value positive = by_axis(b, face, plus_x, plus_y, plus_z);
    return IR(b, SUB, positive, truth_word(b, face.is_negative));
}

static Face numbered_face(Builder *b, Value number)
{
    Face face;
    face.is_negative = is_nonzero(b, IR(b, AND, number, ir_word(b, 1)));
    face.is_y = is_nonzero(b, IR(b, AND, number, ir_word(b, 2)));
    face.is_z = is_nonzero(b, IR(b, AND, number, ir_word(b, 4)));
    return face;
}

static Oriented orient(Builder *b, Face face, Vector v)
{
    Value x = v.at[0], y = v.at[1], z = v.at[2];
    Value signed_x = with_sign(b, face, x), signed_z = with_sign(b, face, z);
    Oriented seen;
    seen.right = by_axis(b, face, ir_fneg(b, signed_z), x, signed_x);
    seen.down = IR(b, SELECT, face.is_y, signed_z, ir_fneg(b, y));
    seen.out = by_axis(b, face, signed_x, with_sign(b, face, y), signed_z);
    return seen;
}

// The inverse of orient.
static Vector direction_of(Builder *b, Face face, Oriented seen)
{
    Value out = with_sign(b, face, seen.out), right = with_sign(b, face, seen.right);
    Value down = with_sign(b, face, seen.down);
    Vector v = {{by_axis(b, face, out, seen.right, right)}};
    v.at[1] = IR(b, SELECT, face.is_y, out, ir_fneg(b, seen.down));
    v.at[2] = by_axis(b, face, ir_fneg(b, right), down, out);
    return v;
}

// The coordinate on the face: from 0 to 1, or NaN.
static Value across_face(Builder *b, Value minor, Value major)
{
    Value half = ir_float(b, 0.5f);
    return maths_clamp(b, IR(b, FMA, IR(b, FDIV, minor, major), half, half), 0, 1);
}

void project_on_cube(Builder *b, Vector direction, TexturePoint *point)
{
    Face face = face_towards(b, direction);
    Oriented seen = orient(b, face, direction);
    point->face = face_number(b, face);
    point->at[0] = across_face(b, seen.right, seen.out);
    point->at[1] = across_face(b, seen.down, seen.out);
}

// The quotient rule, halved as a face spans two units.
Vector project_gradient(Builder *b, Vector direction, Vector gradient)
{
    Face face = face_towards(b, direction);
    Oriented seen = orient(b, face, direction), change = orient(b, face, gradient);
    Value scale = IR(b, FDIV, ir_float(b, 0.5f), seen.out);
    Value shrinking = ir_fneg(b, IR(b, FDIV, change.out, seen.out));
    Vector result = {{IR(b, FMUL, IR(b, FMA, seen.right, shrinking, change.right), scale)}};
    result.at[1] = IR(b, FMUL, IR(b, FMA, seen.down, shrinking, change.down), scale);
    return result;
}

// ---- Edges ----
// In half texels from the middle of the cube, a face is `side` away and its texels' centres are at most
// `side - 1` along it. These are whole numbers, so nothing is rounded.

static Value to_half_texels(Builder *b, Value texel, Value side)
{
    Value centre = IR(b, ADD, IR(b, ADD, texel, texel), ir_word(b, 1));
    Value lowest = IR(b, SUB, ir_word(b, 0), side);
    return IR(b, ITOF, IR(b, IMAX, IR(b, IMIN, IR(b, SUB, centre, side), side), lowest));
}

// A tap at a corner has no texel. It is given one nearby, which texels.c replaces.
static Value from_half_texels(Builder *b, Value position, Value side)
{
    Value from_edge = IR(b, ADD, IR(b, FTOI, position), side);
    Value last = IR(b, SUB, side, ir_word(b, 1));
    return IR(b, UMIN, IR(b, SHR, from_edge, ir_word(b, 1)), last);
}

void cross_cube_edge(Builder *b, Value side, Value *face, Value *x, Value *y)
{
    Value is_off = IR(b, ULE, side, IR(b, UMAX, *x, *y));
    Oriented folded = {.out = IR(b, ITOF, IR(b, ADD, side, truth_word(b, is_off)))};
    folded.right = to_half_texels(b, *x, side);
    folded.down = to_half_texels(b, *y, side);

    Vector direction = direction_of(b, numbered_face(b, *face), folded);
    Face next = face_towards(b, direction);
    Oriented seen = orient(b, next, direction);
    *face = face_number(b, next);
    *x = from_half_texels(b, seen.right, side);
    *y = from_half_texels(b, seen.down, side);
}
