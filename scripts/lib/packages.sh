# shellcheck shell=bash
# Find the server and the tools, and install those that are missing.

supported_major=15
apt_lists_fresh=false

as_root() {
	if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# prepare_apt WHAT: say what is missing, and get ready to install it.
prepare_apt() {
	have apt-get || die "missing, and there is no apt-get to install it: $1"
	((EUID == 0)) || have sudo ||
		die "missing, and there is no sudo to install it: $1"
	say "Installing with apt-get: $1"
	$apt_lists_fresh || quietly as_root apt-get update ||
		say "Trying with the package lists as they are"
	apt_lists_fresh=true
}

# Debian's server package creates and starts a cluster unless told otherwise.
# The setting is there only while apt-get runs.
install_packages() {
	prepare_apt "$*"
	# shellcheck disable=SC2016
	quietly as_root sh -ec '
		dir=/etc/postgresql-common/createcluster.d
		trap "rm -f $dir/voldiv-$$.conf" EXIT
		trap "exit 1" HUP INT TERM
		umask 022
		mkdir -p $dir
		echo "create_main_cluster = false" >$dir/voldiv-$$.conf
		DEBIAN_FRONTEND=noninteractive apt-get install -y --no-upgrade \
			--no-install-recommends -o DPkg::Lock::Timeout=300 "$@"
	' sh "$@" || die "could not install $*"
}

# need_tools COMMAND[:PACKAGE]...
need_tools() {
	local tool missing=()
	for tool; do
		have "${tool%:*}" || missing+=("${tool#*:}")
	done
	((${#missing[@]} == 0)) || install_packages "${missing[@]}"
}

need_tap_modules() {
	perl -MIPC::Run -MTest::More -e 1 2>/dev/null ||
		install_packages perl libipc-run-perl
}

# Does this pg_config belong to a server with its headers and PGXS?
is_complete_server() {
	have "$1" && [[ -x $("$1" --bindir 2>/dev/null)/initdb &&
		-f $("$1" --includedir-server)/postgres.h && -f $("$1" --pgxs) ]]
}

# The supported major version if apt offers it, else the distribution's own.
major_to_install() {
	if apt-cache show "postgresql-server-dev-$supported_major" 2>/dev/null |
		grep '^Filename:' >/dev/null; then
		echo "$supported_major"
	else
		apt-cache depends postgresql | sed -n 's/.* postgresql-\([0-9]\+\)$/\1/p'
	fi
}

# Set PG_CONFIG, bindir and major, and make sure that there is a compiler.
need_server() {
	local debian=/usr/lib/postgresql
	if [[ -n ${PG_CONFIG:-} ]]; then
		is_complete_server "$PG_CONFIG" ||
			die "PG_CONFIG=$PG_CONFIG does not lead to a server with its headers and PGXS"
	elif is_complete_server $debian/$supported_major/bin/pg_config; then
		PG_CONFIG=$debian/$supported_major/bin/pg_config
	elif is_complete_server pg_config; then
		PG_CONFIG=pg_config
	else
		prepare_apt "the PostgreSQL server and its headers"
		major=$(major_to_install)
		[[ -n $major ]] || die "apt offers no PostgreSQL server"
		install_packages "postgresql-$major" "postgresql-server-dev-$major"
		PG_CONFIG=$debian/$major/bin/pg_config
	fi
	bindir=$("$PG_CONFIG" --bindir)
	export PG_CONFIG=$bindir/pg_config
	major=$("$PG_CONFIG" --version | sed 's/^PostgreSQL \([0-9]*\).*/\1/')
	((major == supported_major)) ||
		say "Using PostgreSQL $major; voldiv is tested on $supported_major"

	gcc -E -include stdio.h - </dev/null &>/dev/null ||
		install_packages gcc libc6-dev
}
