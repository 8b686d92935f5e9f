#!/usr/bin/env bash
# Usage: packaging/install.sh [DESTDIR]
#
# As root, where a PostgreSQL server came from Debian packages: fetch a compiler
# and the server's headers, build voldiv and install it.  PG_MAJOR, which the
# official postgres image sets, chooses the server; the default is the newest.

major=${PG_MAJOR:-}
destination=${1:+$(realpath -m "$1")}
source "$(dirname "$0")/../scripts/lib/common.sh"
source scripts/lib/packages.sh

servers=$debian_servers
shopt -s nullglob
[[ -n $major ]] ||
	major=$(printf '%s\n' $servers/*/bin/postgres | cut -d/ -f5 | sort -n | tail -n 1)
[[ -x $servers/$major/bin/postgres ]] ||
	die "there is no PostgreSQL ${major:-server} in $servers"
is_supported "$major" ||
	die "voldiv supports PostgreSQL ${supported_majors// /, }, but the server is version $major"
((EUID == 0)) || die "only root can install packages and extensions"

# Built with the headers of a later minor release, the library might not load.
release=$(dpkg-query --show --showformat '${Version}' "postgresql-$major")
say "Installing a compiler and the headers of PostgreSQL $release"
quietly apt-get update
DEBIAN_FRONTEND=noninteractive quietly apt-get install -y --no-upgrade \
	--no-install-recommends gcc libc6-dev make "postgresql-server-dev-$major=$release" ||
	die "could not install them; if they are no longer offered, update the server or its image"

say "Building voldiv"
work=$(mktemp -d)
at_exit "rm -rf ${work@Q}"
umask 022
copy_sources "$work"
make -s -C "$work" -j"$(cores)" install \
	PG_CONFIG="$servers/$major/bin/pg_config" DESTDIR="$destination"
