#!/bin/sh
# A user of the programs of release 0.1.0, which must be on the path. If this fails, mend them, not this file.
set -eu
company=$(cd "$(dirname "$0")/../datasets/company" && pwd)
folder=$(mktemp -d)
trap 'rm -r "$folder"' EXIT
cd "$folder"

fail() { echo "compatibility: $*" >&2 && exit 1; }
# json FILE TEST: the Python expression must be true of the file's document, d.
json() {
    python3 -c 'import json, sys; d = json.load(open(sys.argv[1])); sys.exit(not eval(sys.argv[2]))' "$@" ||
        fail "$1: not $2"
}
# fields FILE OBJECT NAME...: the object, a Python expression of d, must have these fields.
fields() {
    file=$1 object=$2 && shift 2
    json "$file" "set('$*'.split()) <= set($object)"
}
starts() { head -n 1 "$1" | grep -q "^$2" || fail "$1 does not start with $2"; }
exits() {
    wanted=$1 code=0 && shift
    "$@" >/dev/null 2>&1 || code=$?
    [ "$code" = "$wanted" ] || fail "$* exited with $code, not $wanted"
}

acm-convert "$company/edges.csv" --nodes "$company/nodes.csv" -o company.acm -q --threads 2 --memory 256M --temp-dir .
printf 'x;y\nann;bob\n' >edges.txt
printf 'ann;Ann;NA;1,5;7;0;a+b;1;red apples;01/02/2024;u\nbob;Bob;DE;2,5;9;3;b;0;red pears;03/04/2024;v\n' >nodes.txt
printf '%s\n' called country height rank zip likes paid text joined junk >names.txt
acm-convert - --input-format edge-list --source x --target y --edge-header yes --delimiter ';' --no-quotes \
    --encoding utf-8 --nodes nodes.txt --node-header no --column-names names.txt --id 1 --label called \
    --duplicates first --decimal , --date-order dmy --numerical height --log height --rank rank --categorical zip \
    --missing zip=0 --not-missing country=NA --tags likes --tag-separator + --binary paid --keywords text=2 \
    --ignore junk --quiet --output small.acm <edges.txt
acm info small.acm --verify --format json >info.json
fields info.json d nodes edges bytes format_version fingerprint verified max_degree isolated_nodes attributes
json info.json "(d['nodes'], d['edges'], d['format_version']) == (2, 1, 1)"
fields info.json "d['attributes'][0]" name kind present categories commonest
fields info.json "d['attributes'][1]" min max scaling

acm suggest company.acm --top 2 --output suggest.json -q
fields suggest.json "d['singles'][0]" attributes agreeing_edges observed expected lift score evidence command
eval "$(python3 -c 'import json; print(json.load(open("suggest.json"))["pairs"][0]["command"])')" >suggested.txt
starts suggested.txt '[0-9]* communities share'

acm mine company.acm --concerned department,office --format json --timings >teams.json 2>timings.txt
starts timings.txt 'timing open'
fields teams.json d method pin_concerned concerned values like inferred around min_seed_size pi theta beta_c beta_d \
    scale min_size top graph funnel why_empty communities
fields teams.json "d['funnel']" backbone_edges seeds candidates matching distinct
fields teams.json "d['communities'][0]" community size fitness evidence subspace shared nodes outliers
fields teams.json "d['communities'][0]['shared'][0]" attribute kind value share_inside share_overall
json teams.json "d['graph'] == {'nodes': 480, 'edges': 1753} and d['communities'][0]['nodes'][0].startswith('e')"

acm mine "$company/edges.csv" --nodes "$company/nodes.csv" -c department -c office=Toronto --method paper \
    --pin-concerned --min-seed-size 3 --pi 2 --theta 1.5 --beta-c 0.4 --beta-d 0.6 --scale sampled --min-size 4 \
    --top 1 -q -o paper.json
json paper.json "d['values'] == {'office': 'Toronto'} and [c['evidence'] for c in d['communities']] == [None]"
acm mine company.acm -c department,office --around e013 -q -o around.json
json around.json "'e013' in d['communities'][0]['nodes']"
acm mine company.acm --like e024,e065,e070,e107,e142,e191 -q -o like.json
json like.json "d['inferred'] and d['communities']"

for output in a.csv a.html a.jsonl a.txt; do acm mine company.acm -c office -q -o $output; done
acm mine company.acm -c office --format communities -q -o b.csv
acm mine company.acm -c office --members-only -q -o a.graphml
starts a.csv 'node,community$'
starts b.csv community,size,fitness,evidence,outliers,subspace,description
starts a.html '<!DOCTYPE html>'
starts a.graphml '<?xml'
json a.jsonl "d['concerned'] == ['office']"

printf 'office --top 2\n# a comment\nofice\ndepartment -o own.json\n' >queries.txt
exits 3 acm mine company.acm --queries queries.txt -o answers.json
json answers.json "d[0]['query'] == 'office --top 2' and d[1]['error']"
json own.json "d['concerned'] == ['department']"
exits 2 acm mine company.acm -c ofice
exits 1 acm mine absent.acm -c office

acm generate -q -o bench.acm --truth truth.json --seed 7 --nodes 1000 --mean-degree 20 --max-degree 50 \
    --degree-exponent 2 --min-community 40 --max-community 80 --size-exponent 1 --mu 0.1 --kind categorical \
    --attributes 10 --subspace-size 4 --similarity 0.9 --noise 0.001 --categories 10 --density 0.1
acm mine bench.acm -c a0 --format json | acm evaluate - --truth truth.json --concerned a0 -o score.json
fields score.json d concerned planted found q precision subspace_f1
json score.json "min(d['q'], d['precision']) > 0.9"
acm completions bash acm-convert | grep -q -e --nodes || fail "no completions"
