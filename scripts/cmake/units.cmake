# Most of a source's compile time goes to headers and templates that its neighbours need too. So a
# target's sources are compiled as one unit, and the names local to them must differ.

set(SMALE17_APART "" CACHE STRING
    "A regular expression for the sources to compile one by one, such as those that you are editing")

# A source with flags of its own stays out of the unit by itself.
function(smale17_one_unit target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  if(SMALE17_APART)
    get_target_property(sources ${target} SOURCES)
    list(FILTER sources INCLUDE REGEX "${SMALE17_APART}")
    set_property(SOURCE ${sources} PROPERTY SKIP_UNITY_BUILD_INCLUSION ON)
  endif()
endfunction()

# For code that is not hot, and compiles sooner at a lower level. A later g++ may refuse there a
# header that was compiled at another.
function(smale17_lightly_optimised target level)
  target_compile_options(${target} PRIVATE $<$<NOT:$<CONFIG:Debug>>:${level}>
                         $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)  # false at these levels
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13
     AND CMAKE_BUILD_TYPE STREQUAL Release)
    target_precompile_headers(${target} REUSE_FROM smale17_algebra)
  endif()
endfunction()
