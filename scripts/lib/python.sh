# shellcheck shell=bash
# Python environments, for lint and for the comparisons with other libraries.

# make_environment DIR PIP_ARGUMENT...: a virtual environment with these packages.
make_environment() {
	local dir=$1
	shift
	python3 -c 'import ensurepip, venv' 2>/dev/null || install_packages python3 python3-venv
	say "Installing with pip: $*"
	quietly python3 -m venv --clear "$dir" || die "could not create $dir"
	quietly "$dir/bin/python" -m pip install --disable-pip-version-check "$@" ||
		die "could not install $*"
}
