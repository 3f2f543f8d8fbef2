#!/bin/sh
# select-cases.sh CASES.jsonl...   prints the assembler cases that the repository keeps
#
# A case is kept if it is the first to show one of the features that `note` is given below.
# Microsoft's texts, the last two members of a case, are left out.
set -eu

awk '
function note(feature) { if (!seen[feature]++) is_new = 1 }

function member(name,    text) {
    text = substr($0, index($0, "\"" name "\": ") + length(name) + 4)
    sub(/, "[a-z]+": .*/, "", text)
    gsub(/^"|"$/, "", text)
    return text
}

{
    is_new = 0
    source = member("source")
    profile = match(source, /[vp]s[._][0-9][._][0-9a-z]+/) ? substr(source, RSTART, RLENGTH) : ""
    outcome = member("valid") == "true" ? "valid" : member("tokens") == "null" ? "unread" : "invalid"
    note(member("kind") " " profile " " outcome)
    if (member("kind") == "syntax")
        note(source)

    for (count = split(source, lines, /\\n/); count; count--)
        if (match(lines[count], /[a-z][a-z0-9]*/)) {
            opcode = substr(lines[count], RSTART, RLENGTH)
            note(opcode " " (outcome == "valid" ? profile : outcome))
        }

    if (match(member("message"), /error X[0-9]+/))
        note(substr(member("message"), RSTART, RLENGTH) " " substr(profile, 1, 4))

    if (is_new) {
        sub(/, "message": .*/, "}")
        print
    }
}' "$@"
