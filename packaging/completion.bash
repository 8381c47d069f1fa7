# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
# Bash completion for pagelab. The words come from its own help, so they never lag.

_pagelab_commands()
{
	"$1" --help | sed -n 's/^  \([a-z-]\+\) .*/\1/p'
}

# _pagelab_values PAGELAB COMMAND OPTION: the words that may follow, if there is a list.
_pagelab_values()
{
	case $3 in
	--policy) _pagelab_listed "$1" policies; [[ $2 != compare ]] || echo linux linux-{lru,mglru}-model ;;
	--allocation) _pagelab_listed "$1" allocations ;;
	--pool) _pagelab_pools "$1" ;;
	--format) "$1" convert --format '' 2>&1 | sed -n 's/.*takes //; T; s/, not .*//; s/,\| or\b//gp' ;;
	--unit) echo page address name ;;
	--only) echo count clock ;;
	--radix) echo 10 16 ;;
	esac
}

_pagelab_listed()
{
	"$1" list "$2" --json | sed -n '/"kind":"setting"/!s/.*"name":"\([^"]*\)".*/\1/p'
}

_pagelab_pools()
{
	"$1" pool list | awk 'NR > 1 { print $1 }'
}

# _pagelab_operands PAGELAB COMMAND [WORD]...: what may follow these words, but for files.
_pagelab_operands()
{
	case ${*:2} in
	help) _pagelab_commands "$1" ;;
	gen) "$1" help gen | sed -n 's/^\([a-z]\+\): .*/\1/p' ;;
	pool) "$1" help pool | sed -n 's/.* pagelab pool \([a-z]\+\) .*/\1/p' ;;
	list) echo policies prefetchers allocations settings ;;
	bench) "$1" help bench | sed -n '/^Parts:/,/^$/s/^  \([a-z-]\+\) .*/\1/p' ;;
	stat | top | 'pool set' | 'pool remove'*) _pagelab_pools "$1" ;;
	esac
}

_pagelab()
{
	local cur prev words cword split i choices list=''

	_init_completion -s || return
	local pagelab=${1/#\~\//$HOME/} command=${words[1]}

	# What follows -- is another program's command line.
	for ((i = 2; i < COMP_CWORD; i++)); do
		if [[ ${COMP_WORDS[i]} == -- ]]; then
			_command_offset $((i + 1))
			return
		fi
	done

	if ((cword == 1)); then
		choices="$(_pagelab_commands "$pagelab" 2>/dev/null) help"
		[[ $cur != -* ]] || choices='--help --version'
	elif [[ $cur == -* ]]; then
		choices="--help $("$pagelab" help "$command" 2>/dev/null | grep -oE -- '--[a-z][a-z0-9-]*')"
	elif [[ $prev == --* ]]; then
		choices=$(_pagelab_values "$pagelab" "$command" "$prev" 2>/dev/null)
		[[ $cur != *,* ]] || list=${cur%,*},
	else
		choices=$(_pagelab_operands "$pagelab" "${words[@]:1:cword-1}" 2>/dev/null)
	fi

	if [[ $choices ]]; then
		mapfile -t COMPREPLY < <(compgen -P "$list" -W "$choices" -- "${cur#"$list"}" | sort -u)
	else
		_filedir
	fi
}

complete -F _pagelab pagelab
