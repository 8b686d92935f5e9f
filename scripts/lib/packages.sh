# shellcheck shell=bash
# Find the server and the tools, and install those that are missing.

supported_majors=$(sed -n 's/^SUPPORTED_MAJORS = //p' Makefile)
debian_servers=/usr/lib/postgresql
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

# need_packages PACKAGE...
need_packages() {
	local package missing=()
	for package; do
		dpkg-query -s "$package" 2>/dev/null | grep '^Status: .* installed$' >/dev/null ||
			missing+=("$package")
	done
	((${#missing[@]} == 0)) || install_packages "${missing[@]}"
}

# Without apt-get, test/run says which tests it skips for want of them.
need_tap_modules() {
	perl -MIPC::Run -MTest::More -e 1 2>/dev/null || ! have apt-get ||
		install_packages perl libipc-run-perl
}

# Does this pg_config belong to a server with its headers and PGXS?
is_complete_server() {
	have "$1" && [[ -x $("$1" --bindir 2>/dev/null)/initdb &&
		-f $("$1" --includedir-server)/postgres.h && -f $("$1" --pgxs) ]]
}

major_of() {
	"$1" --version | sed 's/^PostgreSQL \([0-9]*\).*/\1/'
}

is_supported() {
	[[ " $supported_majors " == *" $1 "* ]]
}

# Print the pg_config of a supported server that this machine has, if any.
installed_server() {
	local candidate
	for candidate in pg_config $(printf '%s\n' $debian_servers/*/bin/pg_config | sort -r); do
		if is_complete_server "$candidate" && is_supported "$(major_of "$candidate")"; then
			echo "$candidate"
			return
		fi
	done
}

apt_offers() {
	apt-cache show "$1" 2>/dev/null | grep '^Filename:' >/dev/null
}

# A version whose server lacks only its headers, else the newest that apt offers.
major_to_install() {
	local major newest=
	for major in $supported_majors; do
		apt_offers "postgresql-server-dev-$major" || continue
		newest=$major
		[[ ! -x $debian_servers/$major/bin/initdb ]] || break
	done
	echo "$newest"
}

# Set PG_CONFIG, bindir and major, and make sure that there is a compiler.
need_server() {
	local supported="voldiv supports PostgreSQL ${supported_majors// /, }"

	PG_CONFIG=${PG_CONFIG:-$(installed_server)}
	if [[ -z $PG_CONFIG ]]; then
		have apt-get || die "$supported; set PG_CONFIG to the pg_config of one"
		prepare_apt "the PostgreSQL server and its headers"
		major=$(major_to_install)
		[[ -n $major ]] || die "$supported, and apt offers none of them; set PG_CONFIG to one"
		install_packages "postgresql-$major" "postgresql-server-dev-$major"
		PG_CONFIG=$debian_servers/$major/bin/pg_config
	fi
	have "$PG_CONFIG" || die "there is no PG_CONFIG=$PG_CONFIG"
	major=$(major_of "$PG_CONFIG")
	is_supported "$major" || die "$supported, but $PG_CONFIG belongs to version $major"
	is_complete_server "$PG_CONFIG" ||
		die "PG_CONFIG=$PG_CONFIG does not lead to a server with its headers and PGXS"
	bindir=$("$PG_CONFIG" --bindir)
	export PG_CONFIG=$bindir/pg_config

	gcc -E -include stdio.h - </dev/null &>/dev/null ||
		install_packages gcc libc6-dev
}
