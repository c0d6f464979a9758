scriptencoding utf-8

if exists('b:current_syntax')
  finish
endif

" The default also counts × and ÷ as letters.
syntax iskeyword @,48-57,_

syntax keyword qmodInclude use
syntax keyword qmodType int real array
syntax keyword qmodConditional if then else
syntax keyword qmodRepeat for Sum sum Prod prod
syntax keyword qmodWordOperator in and or not mod div
syntax keyword qmodStatement minimize maximize
syntax keyword qmodStatement constraint nextgroup=qmodLabel skipwhite
syntax keyword qmodStatement solve nextgroup=qmodSystem skipwhite skipempty
syntax keyword qmodStatement subject nextgroup=qmodTo skipwhite skipempty
syntax match qmodLabel /\k\+/ contained

" A match, since a keyword would hide the heading `range:`.
syntax match qmodType /\<range\>/

" These are names everywhere else.
syntax keyword qmodSystem system contained nextgroup=qmodAll skipwhite
syntax keyword qmodAll all contained
syntax keyword qmodTo to contained
syntax match qmodStatement /\%([])]\s*\)\@20<=\<start\>/
syntax match qmodType /\<text\ze\s\+\%(\%(in\|mod\|div\|and\|or\|start\|then\|else\|for\|subject\)\>\)\@!\k/

syntax match qmodHeading /\c\<\%(\%(Input\|Constant\|Range\|Set\|Variable\|Function\|Display\|Pragma\)s\=\|Body\|Bodies\)\s*:\%(\s*array\>\)\@!/

syntax match qmodBuiltin /\<\%(sqrt\|sqr\|exp\|log\|ln\|log10\|abs\|min\|max\|sign\|floor\|ceil\)\ze\s*(/
syntax match qmodBuiltin /\<\%(sin\|cos\|tan\|asin\|acos\|atan\|atan2\)\ze\s*(/
syntax match qmodBuiltin /\<\%(sinh\|cosh\|tanh\|asinh\|acosh\|atanh\|diff\|size\|indices\)\ze\s*(/
syntax match qmodBuiltin /\<\%(column\|cbrt\|erf\|erfc\|gamma\|lgamma\|digamma\|polygamma\)\ze\s*(/
syntax match qmodBuiltin /\<\%(besselj\|bessely\|besseli\|besselk\)\ze\s*(/
syntax keyword qmodConstant pi π inf
syntax match qmodConstant /∞/

" Before the numbers, so that the second dot of `1..5` does not start `.5`.
syntax match qmodOperator /\.\.\|[-+*\/^=<>|−–×·⋅∗÷≠≤⩽≥⩾]\|!=/
syntax match qmodNumber /\%(\<\d\+\%(\.\.\@!\d*\)\=\|\.\d\+\)\%([eE][-+−]\=\d\+\)\=/
syntax match qmodNumber /⁻\=[⁰¹²³⁴⁵⁶⁷⁸⁹]\+/
syntax region qmodString start=/["“]/ end=/["”]/ oneline

syntax keyword qmodTodo TODO FIXME contained
syntax match qmodComment /\%(\/\/\|#\).*/ contains=qmodTodo,@Spell
syntax region qmodComment start=/\/\*/ end=/\*\// contains=qmodTodo,@Spell
syntax sync ccomment qmodComment minlines=50

highlight default link qmodInclude Include
highlight default link qmodType Type
highlight default link qmodConditional Conditional
highlight default link qmodRepeat Repeat
highlight default link qmodWordOperator Keyword
highlight default link qmodStatement Statement
highlight default link qmodSystem Statement
highlight default link qmodAll Statement
highlight default link qmodTo Statement
highlight default link qmodLabel Label
highlight default link qmodHeading PreProc
highlight default link qmodBuiltin Function
highlight default link qmodConstant Constant
highlight default link qmodOperator Operator
highlight default link qmodNumber Number
highlight default link qmodString String
highlight default link qmodComment Comment
highlight default link qmodTodo Todo

let b:current_syntax = 'qmod'
