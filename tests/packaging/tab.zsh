# Types its argument and a Tab into an interactive zsh, and prints what the line has become.
zmodload zsh/zpty
zpty shell zsh -f -i
zpty -w shell 'autoload -U compinit && compinit -u -D && show() { print "<<$BUFFER>>"; exit } && zle -N show && bindkey "^M" show "^J" show && print RE""ADY'
zpty -r shell output '*READY*'
zpty -w shell "$1"$'\t'
zpty -r shell output '*<<*>>*'
print -r -- "${output##*<<}"
