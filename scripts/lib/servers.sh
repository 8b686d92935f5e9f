# shellcheck shell=bash
# Get the servers of "make matrix", each into a folder of $cache.

if ((EUID == 0)); then
	cache=${VOLDIV_CACHE:-/var/cache/voldiv}
else
	cache=${VOLDIV_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/voldiv}
fi

debian_keyring=/usr/share/keyrings/debian-archive-keyring.gpg

# cached NAME COMMAND...: unless $cache/NAME is there, have the command make it.
# The command runs in a scratch folder, and leaves its product in "done".
cached() {
	local product=$cache/$1 scratch=$cache/$1.partial
	[[ ! -e $product ]] || return 0
	mkdir -p "$cache"
	(
		flock 9
		[[ ! -e $product ]] || exit 0
		umask 022
		remove_scratch "$scratch"
		mkdir "$scratch"
		cd "$scratch" || exit
		"${@:2}"
		mv "done" "$product"
		remove_scratch "$scratch"
	) 9>"$product.lock"
}

remove_scratch() {
	rm -rf --one-file-system "$1"
}

# "URI SUITE" for each of Debian's own archives that this machine's apt reads.
debian_archives() {
	# shellcheck disable=SC2016
	apt-get indextargets --format '$(REPO_URI) $(CODENAME)' \
		'Origin: Debian' 'Identifier: Packages' | sort -u
}

# Run apt-get or apt-cache on ./sources.list, leaving the machine's lists alone.
private_apt() {
	mkdir -p lists/partial
	"$1" -o Dir::Etc::SourceList="$PWD/sources.list" -o Dir::Etc::SourceParts=- \
		-o Dir::State::Lists="$PWD/lists" -o Dir::Cache="$PWD" "${@:2}"
}

debian_mirror() {
	debian_archives | awk '$2 !~ /-/ { print $1; exit }'
}

# download_source PACKAGE [SUITE]: by default from the suites that apt reads.
# An archive may list a version that it no longer serves, so try each.
download_source() {
	local version
	if (($# > 1)); then echo "$(debian_mirror) $2"; else debian_archives; fi |
		sed "s,.*,deb-src [signed-by=$debian_keyring] & main," >sources.list
	quietly private_apt apt-get update
	for version in $(private_apt apt-cache showsrc --only-source "$1" |
		sed -n 's/^Version: //p' | sort -urV); do
		private_apt apt-get source --download-only --only-source "$1=$version" \
			&>download.log && return
		rm -f ./*.tar.*
	done
	die "could not download the source of $1: $(cat download.log 2>/dev/null)"
}

# build_with_assertions MAJOR
build_with_assertions() {
	say "Building PostgreSQL $1 with assertions"
	download_source "postgresql-$1"
	tar -xf ./*.orig.tar.bz2 --strip-components=1
	quietly ./configure --prefix="$cache/cassert-$1" --enable-cassert --enable-tap-tests \
		--with-icu --with-libxml --with-lz4 --without-readline CFLAGS=-O1
	quietly make -j"$(cores)" world-bin
	quietly make install-world-bin DESTDIR="$PWD/staged"
	mv "staged$cache/cassert-$1" "done"
}

# install_from_conda MAJOR: a server with its headers, and pgvector.  Packages are
# patched for the folder where they will run, which is not this one.
install_from_conda() {
	say "Installing PostgreSQL $1 from conda-forge"
	quietly micromamba create --yes --prefix "$PWD/done" --relocate-prefix "$cache/conda-$1" \
		--override-channels --channel conda-forge "postgresql=$1" pgvector
	# Build with this machine's compiler: conda's is newer, and its C library older.
	sed -i 's/^CC = .*/CC = gcc/; s/ -Wmissing-variable-declarations//' \
		done/lib/pgxs/src/Makefile.global
	sed -i '/define .*XLOCALE/d' done/include/server/pg_config.h
}

# bootstrap_debian SUITE: the least that can run "make", as root or through sudo.
bootstrap_debian() {
	local mirror
	say "Making a bare tree of Debian $1"
	mirror=$(debian_mirror)
	[[ -n $mirror ]] || die "this machine's apt reads no archive of Debian's"
	apt_access_settings >apt.conf
	quietly mmdebstrap --variant=apt --include=make,sudo,passwd,ca-certificates \
		--aptopt="$PWD/apt.conf" "$1" "done" "deb $mirror $1 main"
}

# How this machine's apt reaches its archives: proxies, and checks of dates.
apt_access_settings() {
	apt-config dump | grep -E '^Acquire::(https?::|Check-|Retries)' || true
}
