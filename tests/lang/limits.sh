#!/usr/bin/env bash
# Large models must pass and endless ones be refused, all under a cap on memory.
# Usage: limits.sh QMOD, in an empty folder.
set -euo pipefail
qmod=$1

# Checks standard input with at most $1 MB of address space; prints the messages and the status.
check() {
  cat > model.qmod
  (ulimit -v $(($1 * 1024)) && "$qmod" check model.qmod --message-format short 2>&1) && echo "exit 0" || echo "exit $?"
}

passes() {
  local output
  output=$(check 300)
  [[ $output == "exit 0" ]] || { echo "$1: $output"; exit 1; }
  echo "passes: $1"
}

refused() {
  local output
  output=$(check 2000)
  [[ $output == *"limit of $1"*"exit 1" ]] || { echo "$1: $output"; exit 1; }
  echo "refused: $1"
}

repeat() { awk -v text="$1" -v count="$2" 'BEGIN { for (i = 1; i <= count; i++) printf text, i, i }'; }

body="Variable: x; Body: solve system all"

echo "Variable: x : array[1..100000]; Body: solve system all
  [i in 1..100000]: x[i]^3 + 0.5*x[i mod 100000 + 1] = i/7" | passes "an array of 100,000 variables"
{ echo Variable:; repeat 'x%d in [0..%d];\n' 100000; echo Body: solve system all; repeat 'x%d^2 = %d;\n' 100000; } |
  passes "100,000 variables written out"
{ echo "$body 0"; repeat ' + %d*x^%d' 100000; echo "= 1"; } | passes "a sum of 100,000 terms"
{ echo "$body"; repeat '(1 + x*' 500; echo x; repeat ')' 500; echo "= 1"; } | passes "500 levels of brackets"

head -c 70000000 /dev/zero | tr '\0' ' ' | refused "64 MiB"
{ echo "$body"; head -c 60000000 /dev/zero | tr '\0' -; } | refused "8,000,000 tokens"
{ echo "$body"; head -c 7900000 /dev/zero | tr '\0' -; echo "x = 1"; } | refused "20,000 levels"
{ echo Function:; repeat "f%d(x) = $(repeat x+ 1000)x;" 10000; } | refused "20,000,000 tokens"
echo "$body Sum(i in 1..10^6, j in 1..10^6) x = 1" | refused "5,000,000 expression nodes"
echo "$body Sum(i in 1..10^6, j in 1..10^6) 1/(i + pi*j) = x" | refused "5,000,000 expression nodes"
echo "$body [i in 1..10^6, j in 1..10^6]: x = 1" | refused "2,000,000 constraints"
echo "Variable: x[i in 1..10^6, j in 1..10^6];" | refused "1,000,000 variables"
echo "Function: f(n, k) = if n = 0 then 0 else f(n - 1, 2*k) - f(n - 1, 2*k + 1); $body x = f(60, 0)" | refused "100,000,000 steps"
echo "Constant: a[i in 1..10^6] = [j for j in 1..10^6];" | refused "100,000,000 steps"
echo "Constant: a[i in 1..10^6] = 10^2000 + i;" | refused "100,000,000 steps"
echo "Constant: a[i in 1..10^6, j in 1..10^6] = 0.5..j;" | refused "100,000,000 steps"
