#!/bin/sh
# Fills corpus/ with first inputs, made of seeds/ and of the repository's grammars and test cases.
set -eu
cd "$(dirname "$0")"
mkdir -p corpus/grammar corpus/parse corpus/query corpus/states

cp ../cases/*.peg ../../grammar/bundled/json.peg corpus/grammar
for seed in seeds/*; do
    sed '/^---$/,$d' "$seed" > "corpus/grammar/${seed#seeds/}"
done

# Each paragraph of a query is one too.
awk -v RS= '{ print > "corpus/query/lua" NR }' ../../grammar/bundled/lua.scm

printf '0; a{0, 1}, b{0}\n1; ε{2}\n2; b{3}\n3+;\n' > corpus/states/list

cp seeds/* corpus/parse
{ printf 'peg\n---\n'; cat ../cases/calc.peg; } > corpus/parse/peg
{ printf 'fy\n---\n'; cat ../../examples/inventory.fy; } > corpus/parse/fy

# Each case of the file $2 becomes the grammar $1, a `---` line and its text.
cases() {
    GRAMMAR=$1 awk -v name="corpus/parse/$(basename "$2" .test)" '
        /^=== / { file = name NR; printf "%s\n---", ENVIRON["GRAMMAR"] > file; inside = 1; next }
        /^---$/ { inside = 0; close(file) }
        inside { printf "\n%s", $0 > file }' "$2"
}
for grammar in ../cases/*.peg; do
    cases "$(cat "$grammar")" "${grammar%.peg}.test"
done
for name in javascript toml; do
    cases "$name" "../../grammar/bundled/$name.test"
done
