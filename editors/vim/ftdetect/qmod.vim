autocmd BufNewFile,BufRead *.qmod setlocal filetype=qmod
