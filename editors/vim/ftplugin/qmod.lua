-- Neovim only: attaches the language server to this buffer.

local program = vim.g.qmod_path or "qmod"
if vim.g.qmod_lsp == 0 or vim.g.qmod_lsp == false or vim.fn.executable(program) == 0 then
  return
end

local server = { name = "qmod", cmd = { program, "lsp" } }

if vim.lsp.start then
  vim.lsp.start(server)
  return
end

-- Neovim 0.7 does not look for a running client by itself.
local running = vim.tbl_filter(function(client)
  return client.name == server.name
end, vim.lsp.get_active_clients())
vim.lsp.buf_attach_client(0, running[1] and running[1].id or vim.lsp.start_client(server))
vim.bo.omnifunc = "v:lua.vim.lsp.omnifunc"
