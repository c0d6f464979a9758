-- Tests `qmod lsp` through Neovim's own client. `.ci/steps/language.sh` runs it in an empty folder.

local function expect(found, wanted)
  assert(vim.deep_equal(found, wanted), vim.inspect(found) .. " is not " .. vim.inspect(wanted))
end

local function expect_text(text, part)
  assert(text:find(part, 1, true), vim.inspect(text) .. " lacks " .. part)
end

local function open(client, name, lines)
  vim.fn.writefile(lines, name)
  vim.cmd("hide edit " .. vim.fn.fnameescape(name))
  vim.lsp.buf_attach_client(0, client)
  return vim.api.nvim_get_current_buf()
end

-- Waits until the buffer's diagnostics are these, each as "LINE:BYTE:CODE".
local function expect_diagnostics(buffer, wanted)
  local function current()
    return vim.tbl_map(function(one)
      return string.format("%d:%d:%s", one.lnum + 1, one.col, one.code)
    end, vim.diagnostic.get(buffer))
  end
  vim.wait(20000, function() return vim.deep_equal(current(), wanted) end)
  expect(current(), wanted)
end

local function ask(client, method, line, word)
  if line then
    vim.api.nvim_win_set_cursor(0, { line, vim.fn.getline(line):find(word, 1, true) - 1 })
  end
  local parameters = vim.lsp.util.make_position_params(0, "utf-16")
  parameters.options = { tabSize = 2, insertSpaces = true }
  local replies = vim.lsp.buf_request_sync(0, "textDocument/" .. method, parameters, 20000)
  return replies[client].result
end

local function labels(items, key)
  return vim.tbl_map(function(item) return item[key] end, items)
end

local function line_at(location)
  return vim.fn.readfile(vim.uri_to_fname(location.uri))[location.range.start.line + 1]
end

local function test()
  local exit_code
  local client = vim.lsp.start_client({
    cmd = { vim.env.QMOD, "lsp" },
    root_dir = vim.fn.getcwd(),
    on_exit = function(code) exit_code = code end,
  })
  vim.wait(20000, function() return (vim.lsp.get_client_by_id(client) or {}).initialized end)
  local module = open(client, "my parts é.qmod", { "Function:", "  // Twice t.", "  twice(t) = 2*t;" })
  local model = open(client, "model.qmod", {
    'use linear; use "my parts é.qmod";',
    "Input: int later;",
    "Constant: h = 1/3; // The step.",
    "Variable: 𝑥 : array[1..2] in [0..h];",
    "Body: solve system all",
    "  norm(𝑥) = twice(hh);",
    "  [i in 1..2]: 𝑥[i] >= sin(i) - 1;",
    "  𝑥[1] = twice(h) +",
  })

  -- Broken text gets all its errors, and still gets answers.
  expect_diagnostics(model, { "6:21:E201", "8:21:E103" })
  expect_text(vim.diagnostic.get(model)[1].message, "did you mean `h`?")
  expect_text(ask(client, "hover", 8, "h)").contents.value, "constant h = 1/3\n```\nThe step.")
  expect_text(ask(client, "hover", 6, "𝑥").contents.value, "variable 𝑥 : array[1..2] in [0..1/3]")
  expect_text(ask(client, "hover", 6, "norm").contents.value, "Euclidean length")
  expect_text(ask(client, "hover", 7, "sin").contents.value, "radians")
  expect(ask(client, "definition", 7, "i)").range.start, { line = 6, character = 3 })
  expect(line_at(ask(client, "definition", 6, "twice")), "  twice(t) = 2*t;")
  expect(line_at(ask(client, "definition", 1, "parts")), "Function:")
  expect_text(line_at(ask(client, "definition", 6, "norm")), "  norm(v) =")
  expect(labels(ask(client, "documentSymbol"), "name"), { "later", "h", "𝑥" })
  local completions = labels(ask(client, "completion", 8, "+"), "label")
  for _, word in ipairs({ "twice", "matvec", "𝑥", "atan2", "Sum", "Display:" }) do
    assert(vim.tbl_contains(completions, word), word .. " is not offered")
  end
  expect(#ask(client, "completion", 1, "inear"), 5)
  expect(ask(client, "formatting"), nil)

  -- Typing mends it, and then it can be formatted.
  vim.api.nvim_buf_set_lines(model, 5, 8, true, { "[i in 1..2]:𝑥[i]=twice( h )/i" })
  expect_diagnostics(model, {})
  vim.lsp.util.apply_text_edits(ask(client, "formatting"), model, "utf-16")
  expect(vim.fn.getline("$"), "  [i in 1..2]: 𝑥[i] = twice(h)/i;")

  -- An unsaved fault in a module shows there, and at its `use`.
  vim.api.nvim_buf_set_lines(module, 2, 3, true, { "  twice(t) = 2*s;" })
  expect_diagnostics(module, { "3:15:E201" })
  expect_diagnostics(model, { "2:4:E201" })

  vim.lsp.stop_client(client)
  vim.wait(20000, function() return exit_code ~= nil end)
  expect(exit_code, 0)
end

local passed, failure = xpcall(test, debug.traceback)
io.stderr:write(passed and "The language server passed.\n" or failure .. "\n")
vim.cmd(passed and "qall!" or "cquit!")
