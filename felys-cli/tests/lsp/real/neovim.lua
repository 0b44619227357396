-- What a user does in Neovim. It quits with status 0 only if it gets to the end.

local function await(what, condition)
  assert(vim.wait(60000, condition, 10), "never saw " .. what)
end

local function press(keys)
  vim.api.nvim_feedkeys(vim.api.nvim_replace_termcodes(keys, true, false, true), "x", false)
end

vim.o.hidden = true
vim.cmd("edit my\\ café/a.calc")
local program = vim.api.nvim_get_current_buf()
await("a syntax error", function() return #vim.diagnostic.get(program) > 0 end)
assert(vim.diagnostic.get(program)[1].col == #'"😀"; var ', "the error is misplaced")

vim.cmd("edit my\\ café/calc.peg")
vim.cmd("%s/'let'/'var'/")
await("the unsaved grammar take effect", function() return #vim.diagnostic.get(program) == 0 end)

vim.fn.search("DIGIT+")
press("<C-]>")
await("the jump to the definition", function() return vim.fn.line(".") == 3 end)
vim.lsp.buf.rename("FIGURE")
await("the rename", function() return vim.fn.getline(4) == "rex N: FIGURE+ ;" end)
press("K")
await("the hover", function() return #vim.api.nvim_list_wins() == 2 end)
vim.cmd("write")

vim.cmd("buffer " .. program)
await("a keyword's colour", function()
  local token = vim.lsp.semantic_tokens.get_at_pos(program, 0, #'"😀"; v')[1]
  return token and token.type == "keyword"
end)
vim.fn.cursor(1, #'"😀"; var a')
vim.lsp.buf.rename("total")
await("the rename in the program", function() return vim.fn.getline(1) == '"😀"; var total = 1; total;' end)
-- Completion is asynchronous, so insert mode is left only once the word is there.
local function leave_when_done(tries)
  if tries == 0 or vim.fn.getline(".") == "if a {} else" then
    vim.api.nvim_input("<Esc>")
  else
    vim.defer_fn(function() leave_when_done(tries - 1) end, 10)
  end
end
leave_when_done(6000)
vim.api.nvim_feedkeys(vim.api.nvim_replace_termcodes("oif a {} el<C-x><C-o>", true, false, true), "x!", false)
vim.cmd("write")
vim.cmd("qall!")
