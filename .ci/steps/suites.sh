#!/usr/bin/env bash
# Judges the release binary's answers on the shared suites. Speed is no concern of this step.
set -euo pipefail
source .ci/needs.sh

need_shared
need_command python3 python3
need_qmod

judge() {
    local suite=$1 report
    shift
    if report=$(python3 "$SHARED/tools/check.py" "$QMOD" "$SHARED/$suite" "$@"); then
        echo "$(tail -n 1 <<<"$report") $*"
    else
        echo "$report"
        return 1
    fi
}

# A search that is weak, or stopped half way, may say little, but nothing false.
judge_soundness() {
    local suite=$1 report
    shift
    report=$(python3 "$SHARED/tools/check.py" "$QMOD" "$SHARED/$suite" "$@") || true
    if grep -E 'LOST|FALSE|WRONG|no JSON|ignored its time limit' <<<"$report"; then
        return 1
    fi
    grep -q ' right' <<<"$report"
    echo "$suite: nothing lost and nothing false $*"
}

for suite in errors language features classic optimize; do
    judge "suites/$suite"
done
judge peer-files
judge suites/faults
python3 "$SHARED/tools/tables.py" "$QMOD" "$SHARED/suites/tables.json"
judge suites/soundness --time-limit 3 --at-least 0
for suite in soundness units as-written; do
    judge "suites/$suite" --time-limit 30
done
judge suites/as-written-optima --time-limit 30
for suite in minlplib stumbles fits; do
    judge "suites/$suite" --time-limit 0.3 --at-least 0
done
judge suites/minlplib --nl --time-limit 0.1 --at-least 0
judge suites/stumbles --threads 2 --time-limit 0.3 --at-least 0
for suite in unbounded frontier; do
    judge "suites/$suite" --time-limit 1 --at-least 0
done
for threads in 1 2; do
    for suite in paper traps regions optima; do
        judge "suites/$suite" --threads "$threads"
    done
done

for quadrify in mid rai; do
    judge suites/paper --threads 2 --time-limit 300 --flags "--filter box+quad --quadrify $quadrify"
done
for flags in '--filter box' '--filter box+simplex' '--filter box+quad --lp minilp'; do
    judge suites/paper kin2 eco6 katsura5 --threads 2 --flags "$flags"
done

for filter in hull box box+simplex box+quad quad; do
    for suite in traps regions; do
        judge_soundness "suites/$suite" --time-limit 0.5 --flags "--filter $filter"
    done
done
for limit in 0.001 0.005 0.02; do
    judge_soundness suites/paper --threads 2 --time-limit "$limit"
done
