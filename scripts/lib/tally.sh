# shellcheck shell=bash
# Run several steps to the end, and add up their tests.

passed=0 failed=0 skipped=0 summary=

# step NAME COMMAND...: count the tests of its last "N passed, N failed" line.
# A step without that line counts as one test.
step() {
	local log started=$SECONDS status ok=1 bad=0 left=0 counts
	log=$(mktemp)
	say "$1"
	# Within "||" or "if", a function would no longer stop at its first error.
	set +e
	(
		set -e
		"${@:2}"
	) | tee "$log"
	status=$?
	set -e

	counts=$(awk '/^[0-9]+ passed, [0-9]+ failed/ { last = $1 " " $3 " " $5 + 0 } END { print last }' "$log")
	rm "$log"
	[[ -z $counts ]] || read -r ok bad left <<<"$counts"
	if ((status != 0 && bad == 0)); then
		bad=1
		[[ -n $counts ]] || ok=0
	fi

	passed=$((passed + ok)) failed=$((failed + bad)) skipped=$((skipped + left))
	summary+=$(printf '\n%-16s %4d ok %3d failed %3d skipped %5d s' \
		"$1" "$ok" "$bad" "$left" $((SECONDS - started)))
}

# Print a line for each step and the total.  Fails if any step did.
conclude() {
	printf '%s\n\n%d passed, %d failed' "$summary" $passed $failed
	((skipped == 0)) || printf ', %d skipped' $skipped
	echo
	((failed == 0))
}
