# shellcheck shell=bash
# What the scripts share: installing Debian's packages, and building under build/.

top=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cores=$(nproc)

# shellcheck disable=SC2034 # each script takes the lists that it needs
{
    build_packages=(autoconf automake fuse3 gcc libc6-dev libdeflate-dev libfuse3-dev libpng-dev libzip-dev make
        pkgconf zlib1g-dev)
    test_packages=(attr bash-completion cc65 check git jq libglib2.0-bin mame-tools mandoc perl python3-pytest
        python3-pytest-xdist rsync shared-mime-info shellcheck vim z80asm z80dasm)
    test_packages+=(exfat-fuse exfatprogs openssh-sftp-server sshfs strace) # for hosts that cache
    test_packages+=(emacs-nox git nano unzip zip) # for replacing and litter
    machine_packages=(mame)
    portability_packages=(check gcc-multilib lib32z1-dev musl-tools)
    lint_packages=(check clang-format clang-tidy desktop-file-utils flake8 mandoc mypy python3-pytest
        libclang-rt-dev shellcheck)
    release_packages=(build-essential check clang debhelper fakeroot lintian)
}

die() {
    echo "$0: $*" >&2
    exit 1
}

has_shared() {
    [[ -d $top/../shared/corpus ]]
}

# processor_time PID: the seconds that its ended children have used.
processor_time() {
    awk -v tick="$(getconf CLK_TCK)" '{ print int(($16 + $17) / tick) }' "/proc/$1/stat"
}

# stage TITLE COMMAND...: runs the command under a heading, and says how long it took.
stage() {
    local title=$1 start=$SECONDS shell=$BASHPID worked
    shift
    worked=$(processor_time "$shell")
    echo "== $title"
    "$@"
    echo "-- $title: $((SECONDS - start)) s, processor $(($(processor_time "$shell") - worked)) s"
}

# attempt TITLE COMMAND...: a stage after whose failure the script goes on, so that one run shows everything.
# As in any condition, `set -e` does not hold inside it. It needs $scratch, and `verdict` at the end.
attempt() {
    stage "$1" note_failure "$@"
}

note_failure() {
    "${@:2}" || echo "$1" >>"$scratch/failed"
}

verdict() {
    [[ ! -e $scratch/failed ]] || die "failed: $(paste -sd ';' "$scratch/failed")"
}

# install_packages PACKAGE...: installs those that are missing, through sudo unless this is root.
install_packages() {
    local package missing=() apt=(env DEBIAN_FRONTEND=noninteractive apt-get -q -o DPkg::Lock::Timeout=300)

    if ! command -v apt-get >/dev/null; then
        echo "There is no apt-get here, so this goes on as if you had the like of: $*" >&2
        return
    fi
    for package; do
        if [[ $(dpkg-query -W -f '${db:Status-Status} ' "$package" 2>/dev/null) != installed* ]]; then
            missing+=("$package")
        fi
    done
    if ((${#missing[@]} == 0)); then
        return
    fi
    if ((EUID != 0)); then
        command -v sudo >/dev/null ||
            die "packages are missing and there is no sudo; as root, run: apt-get install ${missing[*]}"
        apt=(sudo "${apt[@]}")
    fi
    echo "== Installing ${missing[*]}"
    # One dead source fails the update, though the others may have all that is needed.
    "${apt[@]}" update || true
    "${apt[@]}" install -y --no-install-recommends "${missing[@]}" ||
        die "could not install the packages; as root, run: apt-get install ${missing[*]}"
}

# link_sources FOLDER: makes it a tree of links to the sources, with a configure script of its own. Building
# from there leaves the checkout alone, and works even if it has been configured and built in place.
link_sources() {
    local part

    mkdir -p "$1"
    for part in .ci .clang-format .clang-tidy .flake8 COPYING Makefile.am README README.md bench \
        configure.ac data debian docs images man scripts src tests; do
        rm -rf "${1:?}/$part"
        cp -Rs "$top/$part" "$1"
    done
    (
        cd "$1" || exit
        find src tests \( -name '*.o' -o -name .deps -o -name .dirstamp -o -name '*.log' -o -name '*.trs' \
            -o -path tests/unit \) -prune -exec rm -rf {} +
        # From then on, make keeps it up to date.
        [[ -x configure && -f Makefile.in ]] || quietly autoreconf -i
    )
}

# quietly COMMAND...: shows the command's output only if it fails.
quietly() {
    local output

    output=$("$@" 2>&1) || {
        echo "$output" >&2
        return 1
    }
}

# build FOLDER SOURCES TARGETS OPTION...: makes the targets, configuring first if the options are new.
# SOURCES is relative to FOLDER.
build() (
    local sources=$2 targets=$3 compiler=${CC:-gcc}

    mkdir -p "$1"
    cd "$1" || exit
    shift 3
    if command -v ccache >/dev/null && [[ $compiler != ccache* ]]; then
        compiler="ccache $compiler"
    fi
    set -- "$sources/configure" -q CC="$compiler" "$@"
    if [[ ! -f configured || $(<configured) != "$*" ]] || ! grep -qsx "srcdir = $sources" Makefile; then
        rm -rf src tests
        "$@"
        echo "$*" >configured
    fi
    # shellcheck disable=SC2086 # a list of words
    make -s -j "$cores" $targets >/dev/null
)

# remove_scratch FOLDER: unmounts whatever is still mounted in it, and removes it.
remove_scratch() {
    local point

    findmnt -ln -t fuse.flopfs -o TARGET | while read -r point; do
        if [[ $point == "$1"/* ]]; then
            fusermount3 -uz "$point"
        fi
    done || true
    chmod -R u+rwX "$1"
    rm -rf --one-file-system "$1"
}

# make_scratch: sets $scratch to a new folder, which goes when the script ends, however it ends.
make_scratch() {
    scratch=$(realpath "$(mktemp -d -t flopfs.XXXXXX)")
    trap 'cd / && remove_scratch "$scratch"' EXIT
    trap 'exit 1' HUP INT PIPE TERM
}
