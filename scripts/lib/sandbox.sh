# shellcheck shell=bash
# A throwaway PostgreSQL in one temporary directory:
#
#   $sandbox/prefix   a copy of the server, with voldiv installed into it
#   $sandbox/home     the server user's: the cluster, its socket and its log
#
# The server finds its libraries and extensions relative to its own binary, so
# the copy never looks at the system's directories.  It refuses to run as root;
# for root the server user is postgres (or nobody), who may have no access to
# the checkout, so whatever that user needs is copied in.

# shellcheck source=scripts/lib/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"
# shellcheck source=scripts/lib/packages.sh
source scripts/lib/packages.sh

sandbox=
first_port=5432
conda=${MAMBA_EXE:-${CONDA_EXE:-$(command -v micromamba || echo conda)}}

# Run a command as the server user, in the sandbox.
as_server() (
	cd "$sandbox/home" || exit
	if ((EUID == 0)); then
		set -- USER="$server_user" LOGNAME="$server_user" setpriv --clear-groups \
			--reuid="$server_user" --regid="$(id -g "$server_user")" "$@"
	fi
	exec env HOME="$PWD" TMPDIR="$PWD" LC_ALL=C "$@"
)

give_to_server() {
	((EUID != 0)) || chown -hR "$server_user:" "$@"
}

# Point this shell, and the clients that it starts, at a sandbox.
sandbox_enter() {
	sandbox=$1
	private_bindir=$sandbox/prefix$bindir
	server_user=$(id -un postgres 2>/dev/null || echo nobody)
	export PGHOST=$sandbox/home PGPORT=$first_port PGUSER=postgres PGDATABASE=postgres
	export PATH=$private_bindir:$PATH
}

# Make a sandbox that lasts as long as this script, with no voldiv in it yet.
sandbox_create() {
	local parent=${TMPDIR:-/tmp} dir
	need_server
	((EUID != 0)) || have setpriv || die "the server refuses to run as root; run this as another user"

	# A socket's path is short, and root's own TMPDIR may be closed to others.
	if [[ ! $parent =~ ^/[[:alnum:]/._-]{1,50}$ ]] || { ((EUID == 0)) &&
		! setpriv --reuid=nobody --clear-groups test -x "$parent"; }; then
		parent=/tmp
	fi
	at_exit sandbox_remove
	dir=$(mktemp -d "$parent/voldiv.XXXXXX")
	sandbox_enter "$dir"

	umask 022
	chmod 711 "$sandbox"
	mkdir -m 700 "$sandbox/home"
	give_to_server "$sandbox/home"
	if [[ -d $bindir/../conda-meta ]]; then clone_conda_environment; else copy_server; fi
}

copy_server() {
	local dir program
	# The server's folder may be /usr/bin, which is large and not all readable.
	mkdir -p "$private_bindir"
	for program in "$bindir"/{postgres,psql,pgbench,pg_*,{init,create,drop,vacuum}db,{create,drop}user}; do
		[[ ! -f $program ]] || cp -L "$program" "$private_bindir"
	done
	for dir in --pkglibdir --sharedir; do
		dir=$("$PG_CONFIG" $dir)
		copy_folder "$dir" "$sandbox/prefix$dir"
	done
}

# copy_folder FROM TO: a link is replaced by its target if the move breaks it, as
# it does Homebrew's, or if installing through it could change the original.
copy_folder() {
	local link links
	mkdir -p "$2"
	tar -cf - -C "$1" --exclude=bitcode --exclude='voldiv*' . |
		tar -xf - --no-same-owner -C "$2"
	links=$(cd "$2" && find . -type l)
	while IFS= read -r link; do
		[[ -n $link && ! -f $2/$link && -e $1/$link ]] || continue
		rm "$2/$link"
		if [[ -f $1/$link ]]; then
			cp -L "$1/$link" "$2/$link"
		elif [[ $(cd -P "$1" && pwd)/ != "$(cd -P "$1/$link" && pwd)"/* ]]; then
			copy_folder "$1/$link" "$2/$link"
		fi
	done <<<"$links"
}

# Conda writes a server's place into its binaries, so a plain copy would go on
# looking for extensions in the original.
clone_conda_environment() {
	have "$conda" ||
		die "$PG_CONFIG is in a conda environment; to copy it, set MAMBA_EXE or CONDA_EXE"
	quietly "$conda" create --yes --clone "${bindir%/bin}" --prefix "${private_bindir%/bin}"
}

# Stop every server in the sandbox, those of TAP tests too.
sandbox_stop() {
	local pidfile
	while IFS= read -r pidfile; do
		as_server "$private_bindir/pg_ctl" stop -m "$1" -D "${pidfile%/*}" &>/dev/null || true
	done < <(find "$sandbox/home" -name postmaster.pid 2>/dev/null)
}

sandbox_remove() {
	[[ -n $sandbox ]] || return 0
	sandbox_stop immediate
	# Conda keeps a list of the user's environments.
	[[ ! -d $private_bindir/../conda-meta ]] ||
		"$conda" env remove --yes --prefix "${private_bindir%/bin}" &>/dev/null || true
	rm -rf "$sandbox"
}

# sandbox_install [MAKE ARGUMENT]...: build voldiv and install it there.
sandbox_install() {
	say "Building voldiv"
	make -s --no-print-directory -j"$(cores)" "$@" install DESTDIR="$sandbox/prefix"
}

# sandbox_start [SETTING]...: start a server on $PGPORT.
# Only the server user and root can reach the socket, so trust is safe.
sandbox_start() {
	local data=$sandbox/home/cluster log=$sandbox/home/server.log
	((PGPORT == first_port)) || data=$data-$PGPORT log=${log%.log}-$PGPORT.log
	quietly as_server initdb -D "$data" -U postgres -A trust -E UTF8 \
		--no-locale --no-sync
	as_server tee -a "$data/postgresql.conf" >/dev/null <<-END
		listen_addresses = ''
		port = $PGPORT
		unix_socket_directories = '$PGHOST'
		fsync = off
	END
	printf '%s\n' "$@" | as_server tee -a "$data/postgresql.conf" >/dev/null
	quietly as_server pg_ctl start -D "$data" -l "$log" </dev/null ||
		die "the server did not start: $(<"$log")"
}

# Export VOLDIV_DATA as a path that the server user can read, or unset it.
sandbox_offer_data() {
	local data=${VOLDIV_DATA-../shared/data}
	if [[ ! -d $data ]]; then
		[[ -z ${VOLDIV_DATA:-} ]] || die "VOLDIV_DATA=$data is not a directory"
		unset VOLDIV_DATA
		return
	fi
	cp -RL "$data/." "$sandbox/data"
	chmod -R u+w,a+rX "$sandbox/data"
	export VOLDIV_DATA=$sandbox/data
}

# Copy the checkout to $tree, where the server user can read and write.
sandbox_copy_tree() {
	tree=$sandbox/home/tree
	copy_sources "$tree"
}

# sandbox_test [NAME]...: run tests in $tree, set test_status, and bring
# results/ back.  JOBS files run at once, each on a server of its own, whose
# postgresql.conf ends with the lines of SETTINGS.  Autovacuum would change plans
# at odd moments.
# shellcheck disable=SC2034
sandbox_test() {
	local jobs=${JOBS:-$(cores)} port ports=
	[[ $jobs =~ ^[1-9][0-9]*$ ]] || die "JOBS=$jobs is not a positive number"
	[[ $# != 1 || -d $1 ]] || jobs=1

	test_status=0
	give_to_server "$tree"
	sandbox_offer_data
	for ((port = first_port; port < first_port + jobs; port++)); do
		PGPORT=$port sandbox_start 'autovacuum = off' "${SETTINGS:-}"
		ports+=" $port"
	done
	TEST_PORTS=$ports PG_CONFIG=$private_bindir/pg_config as_server "$tree/test/run" "$@" ||
		test_status=$?
	sandbox_stop fast
	rm -rf results regression.diffs
	mkdir results
	cp -R "$tree/results/." "$sandbox"/home/server*.log results/
}
