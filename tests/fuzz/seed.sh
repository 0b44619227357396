#!/bin/sh
# Fills corpus/ with first inputs, made of seeds/ and of the repository's grammars and test cases.
set -eu
cd "$(dirname "$0")"
mkdir -p corpus/aligned corpus/antlr corpus/format corpus/grammar corpus/parse corpus/query corpus/states

cp seeds/*.g4 corpus/antlr

cp ../cases/*.peg ../../grammar/bundled/json.peg corpus/grammar
for seed in $(grep -lx -e --- seeds/*); do
    sed '/^---$/,$d' "$seed" > "corpus/grammar/${seed#seeds/}"
    cp "$seed" corpus/parse
done

# Each paragraph of a query is one too.
awk -v RS= '{ print > "corpus/query/lua" NR }' ../../grammar/bundled/lua.scm

printf '0; a{0, 1}, b{0}\n1; ε{2}\n2; b{3}\n3+;\n' > corpus/states/list

for name in javascript json lua python toml; do
    { printf '%s\n---\n' "$name"; cat "../../felys-cli/src/commands/play/samples/$name.txt"; } > "corpus/parse/$name.sample"
done
{ printf 'peg\n---\n'; cat ../cases/calc.peg; } > corpus/parse/peg
{ printf 'fy\n---\n'; cat ../../examples/inventory.fy; } > corpus/parse/fy

# Each case of the file $2 becomes the grammar $1, a `---` line and its text, in the corpus $3. $4 ends its name.
cases() {
    GRAMMAR=$1 awk -v name="corpus/$3/$(basename "$2" .test)${4-}" '
        /^=== / { file = name NR; printf "%s\n---", ENVIRON["GRAMMAR"] > file; inside = 1; next }
        /^---$/ { inside = 0; close(file) }
        inside { printf "\n%s", $0 > file }' "$2"
}
for grammar in ../cases/*.peg; do
    cases "$(cat "$grammar")" "${grammar%.peg}.test" parse
done
for name in javascript toml; do
    cases "$name" "../../grammar/bundled/$name.test" parse
done

cp seeds/haskell corpus/aligned
for name in nested-lists offside; do
    cases "$name" "../cases/$name.test" aligned
    cases "$(cat "../cases/$name.peg")" "../cases/$name.test" aligned -whole
done

cp corpus/parse/* corpus/format
for input in corpus/aligned/*; do
    cp "$input" "corpus/format/aligned-${input##*/}"
done
