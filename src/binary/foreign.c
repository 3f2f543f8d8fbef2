#include "binary/foreign.h"

#define EXTRACT "'swizzle extract FILE -o DIR' writes out each shader in it"
#define UNPACK "unpack it first"
#define GET_WINDOWS_VERSION "give the file of the Windows version"

static const struct {
    const char *magic;
    ForeignFormat format;
} formats[] = {
    {"\x01\x09\xff\xfe", {"a compiled effect (fx_2_0)", EXTRACT, false}},
    {"\x01\x10\xff\xfe", {"a compiled effect (fx_4_0)", EXTRACT, false}},
    {"\x11\x10\xff\xfe", {"a compiled effect (fx_4_1)", EXTRACT, false}},
    {"\x01\x20\xff\xfe", {"a compiled effect (fx_5_0)", EXTRACT, false}},
    {"\xcf\x0b\xf0\xbc", {"a compiled effect (XNA)", EXTRACT, false}},
    {"MGFX", {"a compiled effect (MonoGame)", EXTRACT, false}},
    {"MZ\x90", {"a Windows program or library", EXTRACT, false}},
    {"\177ELF", {"a program or library", EXTRACT, false}},
    {"\x89PNG", {"a PNG image", WHAT_WE_READ, false}},
    {"DDS |", {"a DDS image", WHAT_WE_READ, false}},
    {"\x03\x02\x23\x07", {"SPIR-V", "compile its source with fxc to get Direct3D bytecode", true}},
    {"BC\xc0\xde",
     {"LLVM bitcode, as Shader Model 6 uses", "compile its source with fxc, for 5_1 or lower", true}},
    {"\x10\x2a\x11", {"an Xbox 360 shader", GET_WINDOWS_VERSION, true}},
    {"\xfe\xff\x09\x01", {"an Xbox 360 effect", GET_WINDOWS_VERSION, true}},
    {"CBXD", {"bytecode with its words in big-endian order", "reverse the bytes of each 32-bit word", true}},
    {"PK\x03\x04", {"a ZIP archive", UNPACK, true}},
    {"7z\xbc\xaf\x27\x1c", {"a 7-Zip archive", UNPACK, true}},
    {"Rar!\x1a\x07", {"a RAR archive", UNPACK, true}},
    {"MSCF", {"a cabinet archive", UNPACK, true}},
    {"UnityFS", {"a Unity bundle, whose shaders are compressed", UNPACK, true}},
    {"\x1f\x8b\x08", {"compressed with gzip", UNPACK, true}},
    {"\x78\x9c", {"compressed with zlib", UNPACK, true}},
    {"\x78\xda", {"compressed with zlib", UNPACK, true}},
    {"BZh", {"compressed with bzip2", UNPACK, true}},
    {"\3757zXZ", {"compressed with xz", UNPACK, true}},
    {"\x28\xb5\x2f\xfd", {"compressed with Zstandard", UNPACK, true}},
    {"\x04\x22\x4d\x18", {"compressed with LZ4", UNPACK, true}},
};

static bool starts_with(const uint8_t *data, size_t size, const char *magic)
{
    return size && data[0] == (uint8_t)magic[0] && size >= strlen(magic) &&
           !memcmp(data, magic, strlen(magic));
}

static const ForeignFormat *find_xna_content(const uint8_t *data, size_t size)
{
    enum { FLAGS_AT = 5, FLAG_LZ4 = 0x40, FLAG_LZX = 0x80 };
    static const ForeignFormat plain = {"XNA content", EXTRACT, false};
    static const ForeignFormat compressed = {"compressed XNA content", UNPACK, true};
    if (size <= FLAGS_AT || !starts_with(data, size, "XNB"))
        return NULL;
    return data[FLAGS_AT] & (FLAG_LZ4 | FLAG_LZX) ? &compressed : &plain;
}

const ForeignFormat *find_foreign_format(const uint8_t *data, size_t size)
{
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        if (starts_with(data, size, formats[i].magic))
            return &formats[i].format;
    return find_xna_content(data, size);
}
