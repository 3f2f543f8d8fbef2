#!/bin/sh
# api-assertions.sh RELEASED CURRENT   where each is a folder that holds swizzle/swizzle.h
#
# Prints a C program that compiles with the current headers, and links with the library, only if they keep
# every macro, enum, struct, handler and function of the released headers.
# It declares each again under the name released_NAME, and has the compiler compare the two.
set -eu

# Prints each macro and declaration of the headers on one line, after the given word.
declarations() {
    ${CC:-cc} -std=c11 -E -dD -I"$2" "$2/swizzle/swizzle.h" | awk -v side="$1" -v folder="\"$2/swizzle/" '
        /^# [0-9]/ { is_ours = index($0, folder); next }
        !is_ours { next }
        /^#define/ { print side, $0 }
        /^#/ { next }
        { text = text " " $0; depth += gsub(/[{]/, "{") - gsub(/[}]/, "}") }
        /; *$/ && !depth {
            sub(/__attribute__\(\(visibility\("default"\)\)\)/, "", text)
            gsub(/ +/, " ", text)
            print side text
            text = ""
        }'
}

{ declarations current "$2" && declarations released "$1"; } | awk '
function require(condition, message) { printf "_Static_assert(%s, \"%s\");\n", condition, message }

function same_type(a, b) { return "__builtin_types_compatible_p(__typeof__(" a "), __typeof__(" b "))" }

function body(text) { sub(/^[^{]*[{]/, "", text); sub(/[}][^}]*$/, "", text); return text }

function last_word(text) {
    sub(/ *(\[.*)?$/, "", text)
    sub(/.*[^A-Za-z0-9_]/, "", text)
    return text
}

# The names of the fields, each followed by a space.
function fields(text,    count, parts, i, names) {
    text = body(text)
    gsub(/\)\([^;]*/, "", text) # the parameters of a pointer to a function
    count = split(text, parts, /[;,]/)
    for (i = 1; i < count; i++)
        names = names last_word(parts[i]) " "
    return names
}

function check_macro(name,    value) {
    value = substr($0, index($0, name) + length(name))
    sub(/\(.*/, "", name)
    printf "#ifndef %s\n#error \"%s is gone\"\n#endif\n", name, name
    if (value ~ /^ *"/)
        require("!__builtin_strcmp(" name "," value ")", name " has another value")
    else if (value ~ /[^ ]/ && value !~ /__attribute__/ && $2 == name)
        require(name " == (" value ") && " same_type(name, value), name " has another value")
}

function check_enum(name,    text, count, items, i) {
    text = body($0)
    count = split(text, items, /,/)
    gsub(/SWZ_/, "released_SWZ_", text)
    print "enum released_" name " {" text "};"
    require("sizeof(" name ") == sizeof(enum released_" name ")", name " has another size")
    for (i = 1; i <= count; i++)
        if (split(items[i], words, " "))
            require("(long long)" words[1] " == released_" words[1], words[1] " has another value")
}

function check_struct(name,    old, count, names, i) {
    old = "struct released_" name
    print old " {" body($0) "};"
    released[name] = fields($0)
    count = split(released[name], names, " ")
    for (i = 1; i <= count; i++) {
        require("offsetof(" name ", " names[i] ") == offsetof(" old ", " names[i] ")", name "." names[i] " has moved")
        require(same_type("&((" name " *)0)->" names[i], "&((" old " *)0)->" names[i]),
                name "." names[i] " has another type or size")
    }
    require(index(current[name], released[name]) == 1, name " has other fields before its end")
    members = members body($0)
}

function check_function(    name, text) {
    name = last_word(substr($0, 1, index($0, "(") - 1))
    text = $0
    sub(name "[(]", "released_" name "(", text)
    print text
    require(same_type(name, "released_" name), name " has another signature")
    # The library owns what it returns, and what it passes to a handler.
    given = given " " ($1 == "typedef" ? $0 : substr($0, 1, index($0, "(")))
    if ($1 != "typedef")
        print "__typeof__(" name ") *address_of_" name " = " name ";"
    functions++
}

# A struct inside another cannot grow without moving what follows it.
function may_grow(name) {
    return (released[name] ~ /^size / || index(given, "const " name " *")) && members !~ (" " name " [a-z]")
}

BEGIN { print "#include <swizzle/swizzle.h>" }
{ side = $1; sub(/^[a-z]+ /, "") }
side == "current" { if (/^typedef struct [a-z0-9_]+ [{]/) current[$3] = fields($0); next }
/^#define/ { check_macro($2); next }
/^typedef enum / { check_enum($3); next }
/^typedef struct [a-z0-9_]+ [{]/ { check_struct($3); next }
/^typedef struct [a-z0-9_]+ [a-z0-9_]+;/ { print "extern " $3 " *released_" $3 ";"; next }
/^[^(]*swz_[a-z0-9_]+\(/ { check_function(); next }
{ print "#error this declaration is of an unknown kind: " $0 }
END {
    for (name in released)
        if (!may_grow(name))
            require((current[name] == released[name]) " && sizeof(" name ") == sizeof(struct released_" name ")",
                    name " may not grow")
    require(functions > 0, "the released headers declare no functions")
    print "int main(void) { return 0; }"
}'
