#!/usr/bin/env bash
# Ctrl-C ends a long search, and the best model so far is still written. Takes the tool and a scratch folder.
set -euo pipefail
rm -rf "$2" && mkdir -p "$2" && cd "$2"
# A delay of 400 turns, which needs some 800 poles.
awk 'BEGIN { print "f,re,im"; for (f = 0; f < 8000; ++f) print f "," 0.9 * cos(0.314 * f) "," (-0.9 * sin(0.314 * f)) }' >delay.csv
timeout --foreground --preserve-status -s INT 2 "$1" delay.csv --hz --degree auto --passive --save fit.json >summary
grep -q '^status  *stopped' summary
# Loading it checks the stability and the gain again.
"$1" fit.json --emit spice 2>/dev/null | grep -q '^\.ends'
[ "$(echo *)" = "delay.csv fit.json summary" ]
