# Bash completion for flop, flopfs, mkfs.flopfs and fsck.flopfs. It needs no other script.
# shellcheck shell=bash
#
# Commands, options and types are read from --help, so they are always those of the installed program.

# Offers those lines of standard input that start with $1, in either case.
_flop_offer() {
    local line
    while IFS= read -r line; do
        [[ ${line,,} == "${1,,}"* ]] && COMPREPLY+=("$line")
    done
    return 0
}

# Offers the host's files (-f) or folders (-d).
_flop_offer_paths() {
    compopt -o filenames 2>/dev/null
    mapfile -t COMPREPLY < <(compgen "$1" -- "$2")
}

# Prints the first word of each line under a heading of the help on standard input.
_flop_section() {
    sed -n "/^$1:/,/^\$/s/^  \([^ ]*\).*/\1/p"
}

# Prints the options in the help on standard input, one a line, each with any name of its value.
_flop_options() {
    sed -n '/^Options:/,/^$/s/^ *\(-.*\)/\1/p' | sed 's/  .*//' |
        awk '{ value = $NF ~ /^-/ ? "" : $NF
               for (i = 1; i <= NF; i++) if ($i ~ /^-/) { sub(/,|\[=.*/, "", $i); print $i, value } }'
}

# Prints a word of the command line as the program would get it, expanding nothing but a leading ~.
_flop_unquote() {
    local word=$1 plain='' quote='' letter i
    [[ $word == \~/* ]] && plain=$HOME word=${word:1}
    for ((i = 0; i < ${#word}; i++)); do
        letter=${word:i:1}
        if [[ $letter == "$quote" ]]; then
            quote=
        elif [[ -z $quote && $letter == [\"\'] ]]; then
            quote=$letter
        elif [[ $letter == \\ && $quote != \' ]]; then
            ((++i))
            plain+=${word:i:1}
        else
            plain+=$letter
        fi
    done
    printf '%s\n' "$plain"
}

# Offers the names in an image: flop, the typed start, and what to give to flop ls.
_flop_offer_names() {
    local flop=$1 start
    start=$(_flop_unquote "$2")
    shift 2
    compopt -o filenames 2>/dev/null
    if [[ $1 == --deleted ]]; then
        _flop_offer "$start" < <("$flop" ls "$@" 2>/dev/null | sed -n 's/^recoverable  //p')
    else
        _flop_offer "$start" < <("$flop" ls "$@" 2>/dev/null)
    fi
    [[ ${COMPREPLY[*]} == */ ]] && compopt -o nospace 2>/dev/null
    return 0
}

_flop() {
    local flop current=$2 first=1 command=
    local -a program operands=()
    local -A values=()
    flop=$(_flop_unquote "$1")
    program=("$flop")
    COMPREPLY=()

    case ${flop##*/} in
    mkfs.flopfs) command=format flop=flop ;;
    fsck.flopfs) command=check flop=flop ;;
    *)
        command=${COMP_WORDS[1]} first=2
        program+=("$command")
        if ((COMP_CWORD == 1)) || [[ $command == help ]]; then
            _flop_offer "$current" < <("$flop" --help | _flop_section Commands)
            _flop_offer "$current" < <(printf '%s\n' --help --version)
            return
        fi
        ;;
    esac

    local option value
    while read -r option value; do
        values[$option]=$value
    done < <("${program[@]}" --help 2>/dev/null | _flop_options)

    # Bash makes three words of --name=value. `value` ends as the name of the value that is due, if one is.
    local word ended='' i
    value=
    for ((i = first; i < COMP_CWORD; i++)); do
        word=${COMP_WORDS[i]}
        if [[ $value ]]; then
            [[ $word == = ]] || value=
        elif [[ $word == = && ${COMP_WORDS[i - 1]} == @(--basic|--pictures) ]]; then
            value=${COMP_WORDS[i - 1]}
        elif [[ $ended || $word != -?* ]]; then
            operands+=("$(_flop_unquote "$word")")
        elif [[ $word == -- ]]; then
            ended=yes
        else
            value=${values[$word]-}
        fi
    done
    [[ ${COMP_WORDS[COMP_CWORD]} == = && ${COMP_WORDS[COMP_CWORD - 1]} == @(--basic|--pictures) ]] &&
        value=${COMP_WORDS[COMP_CWORD - 1]}
    [[ $value && $current == = ]] && current=

    case $value in
    TYPE) _flop_offer "$current" < <("$flop" format --help 2>/dev/null | _flop_section Types) ;;
    --pictures) _flop_offer "$current" < <("$flop" cat --help 2>/dev/null | _flop_section Formats) ;;
    --basic) _flop_offer "$current" < <("$flop" put --help 2>/dev/null | _flop_section Dialects) ;;
    DENSITY) _flop_offer "$current" < <(printf '%s\n' single enhanced double mixed) ;;
    STYLE) _flop_offer "$current" < <(printf '%s\n' auto naps plain) ;;
    WHEN) _flop_offer "$current" < <(printf '%s\n' auto always never) ;;
    LETTER) mapfile -t COMPREPLY < <(compgen -W 'T I A B S R a b' -- "$current") ;;
    DIR) _flop_offer_paths -d "$current" ;;
    FROM) _flop_offer_paths -f "$current" ;;
    FOLDER) _flop_offer "$current" < <("$flop" ls -- "${operands[0]-}" 2>/dev/null | sed -n 's|/$||p') ;;
    '')
        if [[ $current == -* && ! $ended ]]; then
            mapfile -t COMPREPLY < <(compgen -W "${!values[*]}" -- "$current")
            return
        fi
        case ${#operands[@]}:$command in
        0:* | *:ls | *:extract | *:put | *:check | *:convert | *:diff) _flop_offer_paths -f "$current" ;;
        *:format | *:map | *:dump | *:show) ;;
        1:cp) _flop_offer_names "$flop" "$current" -- "${operands[0]}" ;;
        *:cp)
            _flop_offer_paths -f "$current"
            _flop_offer_names "$flop" "$current" -- "${operands[0]}"
            ;;
        *:undelete) _flop_offer_names "$flop" "$current" --deleted -- "${operands[0]}" ;;
        *) _flop_offer_names "$flop" "$current" -- "${operands[0]}" ;;
        esac
        ;;
    esac
    return 0
}

_flopfs() {
    local current=$2 line=${COMP_LINE:0:COMP_POINT}
    COMPREPLY=()

    # The list of options is taken from the line, since bash breaks it into words at each '='.
    if [[ $line =~ [[:space:]]-o[[:space:]]*([^[:space:]]*)$ ]]; then
        local item=${BASH_REMATCH[1]##*,}
        local start=${item#*=}
        case $item in
        type=*) _flop_offer "$start" < <(flop format --help 2>/dev/null | _flop_section Types) ;;
        names=*) _flop_offer "$start" < <(printf '%s\n' auto naps plain) ;;
        *=*) ;;
        *)
            _flop_offer "$start" < <(printf '%s\n' ro rw sync type= text names= strict views force \
                uid= gid= umask= allow_other allow_root auto_unmount)
            ;;
        esac
        [[ $current == = ]] && current=
        COMPREPLY=("${COMPREPLY[@]/#/"${current%"$start"}"}")
        [[ ${COMPREPLY[*]} == *= ]] && compopt -o nospace 2>/dev/null
    elif [[ $current == -* ]]; then
        _flop_offer "$current" < <(printf '%s\n' -o -f --help --version)
    else
        _flop_offer_paths -f "$current"
    fi
    return 0
}

complete -F _flop flop mkfs.flopfs fsck.flopfs
complete -F _flopfs flopfs
