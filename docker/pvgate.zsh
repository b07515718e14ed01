#compdef pvgate
# Completion for pvgate. The program knows its own words; where it has none, file names are offered.
local -a offers
offers=(${(f)"$($words[1] complete "${(@)words[2,CURRENT]}" 2>/dev/null)"})
compadd -a offers || _files
