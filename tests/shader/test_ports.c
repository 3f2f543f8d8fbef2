// The inputs and outputs that a shader is found to have.
#include "shader/shader.h"
#include "support/fixture.h"

#include <stdio.h>

// As "v0.xy=TEXCOORD0", with the semantic of the first component.
static void assert_ports(const swz_port *(*port_at)(const swz_shader *, size_t), const char *expected)
{
    char text[1024] = "";
    FILE *out = fmemopen(text, sizeof text, "w");
    const swz_port *port;
    for (size_t i = 0; (port = port_at(fixture.shader, i)); i++) {
        fprintf(out, "%s%s.", i ? " " : "", port->name);
        for (uint32_t mask = port->mask; mask; mask &= mask - 1)
            fputc("xyzw"[lowest_bit(mask)], out);
        if (port->semantics[0])
            fprintf(out, "=%s", port->semantics[0]);
    }
    fclose(out);
    assert_string_equal(text, expected);
}

static void assert_interface(const char *source, const char *inputs, const char *outputs)
{
    fixture_load(source);
    assert_ports(swz_shader_input, inputs);
    assert_ports(swz_shader_output, outputs);
}

static void sm1_vertex_shaders(void **state)
{
    assert_interface("vs.1.0\nm3x2 oT1, v7.xyy, v2\nmov oFog, v7.z\nmov oPos.xw, c0\nmov oD1.y, c0",
                     "v2.xyzw v3.xyzw v7.xyz", "oPos.xw=POSITION0 oFog.x=FOG0 oD1.y=COLOR1 oT1.xy=TEXCOORD1");
    assert_int_equal(swz_shader_input(fixture.shader, 0)->defaults[2], 0);
    assert_int_equal(swz_shader_input(fixture.shader, 0)->defaults[3], float_bits(1));
    assert_interface("vs_3_0\ndcl_normal2 v1\ndcl_position o0\ndcl_texcoord o1\ndcl_texcoord1 o2.xy\n"
                     "loop aL, i0\nmov o[aL + 1].xz, v1\nendloop",
                     "v1.xyzw=NORMAL2", "o0.=POSITION0 o1.xz=TEXCOORD0 o2.x=TEXCOORD1");
}

static void sm1_pixel_shaders(void **state)
{
    assert_interface("ps_1_1\ntexcoord t1\nmul r0.rgb, t1, v1\nmov r1, v1",
                     "v1.xyzw=COLOR1 t1.xyzw=TEXCOORD1", "r0.xyz=COLOR0");
    assert_int_equal(swz_shader_input(fixture.shader, 1)->defaults[3], 0);
    assert_false(swz_shader_get_info(fixture.shader)->can_discard);
    assert_interface("ps_2_0\ndcl t3.xy\ndcl v0\ntexkill t3\nmov oC1, v0\nmov oDepth, t3.x",
                     "v0.xyzw=COLOR0 t3.xy=TEXCOORD3", "oDepth.x=DEPTH0 oC1.xyzw=COLOR1");
    assert_true(swz_shader_get_info(fixture.shader)->can_discard);
    assert_interface("ps_3_0\ndcl vPos.xy\ndcl vFace\ndcl_fog v4.x\nmov oC0, v4.x",
                     "v4.x=FOG0 vPos.xy=VPOS0 vFace.x=VFACE0", "oC0.xyzw=COLOR0");
}

static void system_values_have_types(void **state)
{
    assert_interface(
        "vs_4_0\ndcl_input_sgv v1.x, vertex_id\ndcl_output_siv o0.xyzw, position\nutof o0.xy, v1.xxxx\nret",
        "v1.x=SV_VertexID", "o0.xy=SV_Position");
    assert_int_equal(swz_shader_input(fixture.shader, 0)->types[0], SWZ_TYPE_UINT);
    assert_int_equal(swz_shader_input(fixture.shader, 0)->defaults[3], 1);
    assert_interface(
        "cs_5_0\ndcl_input vThreadID.xy\ndcl_input vThreadIDInGroupFlattened\ndcl_thread_group 1, 1, 1\nret",
        "vThreadID.xy=SV_DispatchThreadID vThreadIDInGroupFlattened.x=SV_GroupIndex", "");
}

static void geometry_shaders(void **state)
{
    assert_interface(
        "gs_5_0\ndcl_input v[2][1].xy\ndcl_input vPrim\ndcl_inputprimitive line\ndcl_gsinstances 3\n"
        "dcl_stream m0\ndcl_output o0.xy\ndcl_stream m2\ndcl_output o0.x\ndcl_output o1.x\ndcl_maxout 7\n"
        "mov o0.xy, v[1][1].xyxx\nret",
        "v[0][1].xy v[1][1].xy vPrim.x=SV_PrimitiveID", "o0.xy o1.");
    const swz_shader_info *info = swz_shader_get_info(fixture.shader);
    assert_int_equal(info->input_vertices, 2);
    assert_int_equal(info->max_output_vertices, 7);
    assert_int_equal(info->instances, 3);
    assert_int_equal(swz_shader_output(fixture.shader, 0)->streams, 1 << 0 | 1 << 2);
    assert_int_equal(swz_shader_output(fixture.shader, 1)->streams, 1 << 2);
}

static void hull_phases_write_different_files(void **state)
{
    assert_interface(
        "hs_5_0\nhs_decls\ndcl_input_control_point_count 1\ndcl_output_control_point_count 1\n"
        "hs_control_point_phase\ndcl_input v[1][0].x\ndcl_output o0.y\nmov o0.y, v[0][0].x\nret\n"
        "hs_fork_phase\ndcl_output o0.x\ndcl_output o1.x\ndcl_output o2.x\ndcl_temps 1\n"
        "dcl_indexrange o0.x 2\nmov o[r0.x + 0].x, l(1.0)\nret",
        "v[0][0].x", "vocp[0][0].y vpc0.x vpc1.x vpc2.");
}

// The compiler's own record of what each output element has written.
static void compare_with_signature(const char *path, void *compared)
{
    fixture_load_file(path);
    const Program *program = fixture.shader->program;
    if (program->version.stage == SWZ_STAGE_HULL)
        return;
    FOR_EACH (const SignatureElement, element, &program->outputs.elements) {
        const PortList *outputs = &fixture.shader->interface->outputs;
        uint32_t port = find_port(outputs, (Register){REG_OUTPUT, 1, {element->register_number}});
        uint32_t written = port == SWZ_NO_PORT ? 0 : outputs->items[port].info.mask & element->mask;
        if (element->register_number == UINT32_MAX)
            continue;
        if (written != (element->used_mask & element->mask))
            fail_msg("%s: %s%u has mask %x", path, element->semantic, element->semantic_index, written);
        ++*(size_t *)compared;
    }
}

static void written_masks_match_the_corpus(void **state)
{
    size_t compared = 0;
    for_each_corpus_file(".bin", compare_with_signature, &compared);
    assert_true(compared > 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sm1_vertex_shaders),
        cmocka_unit_test(sm1_pixel_shaders),
        cmocka_unit_test(system_values_have_types),
        cmocka_unit_test(geometry_shaders),
        cmocka_unit_test(hull_phases_write_different_files),
        cmocka_unit_test(written_masks_match_the_corpus),
    };
    return cmocka_run_group_tests(tests, fixture_set_up, fixture_tear_down);
}
