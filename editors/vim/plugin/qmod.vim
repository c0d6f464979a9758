" Vim only: offers the language server to the vim-lsp plug-in, if that is installed.

if has('nvim') || !get(g:, 'qmod_lsp', 1)
  finish
endif

augroup qmod_lsp
  autocmd!
  autocmd User lsp_setup call lsp#register_server({
        \ 'name': 'qmod',
        \ 'cmd': [get(g:, 'qmod_path', 'qmod'), 'lsp'],
        \ 'allowlist': ['qmod'],
        \ })
augroup END
