" Reads a list of texts from $TEXTS and writes the syntax group of each character to $RESULTS.

set encoding=utf-8
filetype plugin on
syntax on

let s:results = []
for s:text in json_decode(join(readfile($TEXTS)))
  execute 'edit! model' .. len(s:results) .. '.qmod'
  call setline(1, split(s:text, "\n", 1))
  let s:lines = []
  for s:line in range(1, line('$'))
    let s:groups = []
    let s:column = 1
    for s:point in str2list(getline(s:line))
      call add(s:groups, synIDattr(synID(s:line, s:column, 1), 'name'))
      let s:column += len(nr2char(s:point))
    endfor
    call add(s:lines, s:groups)
  endfor
  call add(s:results, s:lines)
endfor
call writefile([json_encode(s:results)], $RESULTS)
qall!
