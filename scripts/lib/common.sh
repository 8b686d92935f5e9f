# shellcheck shell=bash
# What every script starts with: strict mode, the top of the checkout as the
# working directory, and none of the caller's PostgreSQL or make settings.

set -eo pipefail
# To the bash of macOS, an empty array is an unset variable.
((BASH_VERSINFO[0] < 5)) || set -u
cd "$(dirname "${BASH_SOURCE[0]}")/../.."

for name in "${!PG@}"; do
	[[ $name == PG_CONFIG || $name == PG_TEST_TIMEOUT_DEFAULT ]] || unset "$name"
done
unset MAKEFLAGS MAKELEVEL MFLAGS DESTDIR TEMP_CONFIG TEST_PORTS

say() {
	printf '== %s\n' "$*" >&2
}

die() {
	printf 'error: %s\n' "$*" >&2
	exit 1
}

have() {
	command -v "$1" >/dev/null
}

cores() {
	nproc 2>/dev/null || getconf _NPROCESSORS_ONLN
}

# Run a command, and show its output only if it fails.
quietly() {
	local output
	output=$("$@" 2>&1) && return
	printf '%s\n' "$output" >&2
	return 1
}

# Run a command however the script ends.  A second Ctrl-C cannot cut it short.
at_exit() {
	# shellcheck disable=SC2064
	trap "trap '' HUP INT PIPE TERM; $1" EXIT
	trap 'exit 129' HUP
	trap 'exit 130' INT
	trap 'exit 141' PIPE
	trap 'exit 143' TERM
}

extension_version() {
	sed -n "s/^default_version = '\(.*\)'$/\1/p" voldiv.control
}

# copy_sources DIR: the checkout, less what was built or is hidden from git.
copy_sources() {
	mkdir -p "$1"
	tar -cf - --exclude=.git --exclude-from=<(sed 's,^/,./,; s,/$,,' .gitignore) . |
		tar -xf - --no-same-owner -C "$1"
}
