# Adds a field to each struct that ratmax::precompiled carries, and checks that a call then fails to compile.
# Takes COMPILER, SOURCE, SCRATCH and INCLUDES (folders, with | between them).
string(REPLACE "|" ";-I" folders "-I${INCLUDES}")
file(REMOVE_RECURSE "${SCRATCH}")
file(WRITE "${SCRATCH}/call.cpp" [[
#include <ratmax/detail/serialised_call.hpp>
using namespace ratmax;
auto bytes = detail::Serialiser::pack(Result<double>(), ColumnsResult<double>(), AaaOptions(), LawsonOptions());
]])

macro(compile)
  execute_process(COMMAND "${COMPILER}" -std=c++17 -fsyntax-only "-I${SCRATCH}" ${folders} "${SCRATCH}/call.cpp"
    RESULT_VARIABLE failed ERROR_VARIABLE said)
endmacro()

compile()
if(failed)
  message(FATAL_ERROR "the call does not compile as it is:\n${said}")
endif()

set(structs options/Options options/AaaOptions options/LawsonOptions result/Samples result/Verdict result/Result
  result/ColumnsResult certificate/Evidence certificate/Certificate)
foreach(struct IN LISTS structs)
  get_filename_component(header "${struct}" DIRECTORY)
  get_filename_component(name "${struct}" NAME)
  file(READ "${SOURCE}/include/ratmax/${header}.hpp" text)
  string(REGEX REPLACE "(struct ${name} [^\n]*{)\n" "\\1 int forgotten = 0;\n" text "${text}")
  file(WRITE "${SCRATCH}/ratmax/${header}.hpp" "${text}")
  compile()
  if(NOT failed OR NOT said MATCHES "(serialised_call|fields).hpp:[0-9:]+ error")
    message(FATAL_ERROR "a new field of ${name} would be dropped in silence:\n${said}")
  endif()
  file(REMOVE "${SCRATCH}/ratmax/${header}.hpp")
endforeach()
