if(THRONG_SANITIZE MATCHES fuzzer)
  add_executable(throng_fuzz fuzz/parsers.cpp)
  target_link_libraries(throng_fuzz PRIVATE throng_core -fsanitize=fuzzer)
  return()
endif()
# Compiled in every build, so that it keeps up with the parsers.
add_library(throng_fuzz_target OBJECT fuzz/parsers.cpp)
target_link_libraries(throng_fuzz_target PRIVATE throng_core)

# So that clang-tidy knows how to compile it. cli/test_install.py builds it as a user would.
add_executable(watch EXCLUDE_FROM_ALL ${PROJECT_SOURCE_DIR}/docs/example/watch.cpp)
target_link_libraries(watch PRIVATE throng_library)

find_package(Catch2 2.13 QUIET)
if(NOT Catch2_FOUND)
  message(STATUS "Catch2 is not installed, so there are no tests. scripts/test installs it.")
  return()
endif()

file(GLOB test_sources CONFIGURE_DEPENDS */*_test.cpp support/*.cpp)
add_executable(throng_tests ${test_sources})
target_compile_definitions(throng_tests PRIVATE THRONG_SCENARIOS="${PROJECT_SOURCE_DIR}/scenarios")
target_include_directories(throng_tests PRIVATE .)
target_compile_options(throng_tests PRIVATE -O1)
target_link_libraries(throng_tests PRIVATE throng_core Catch2::Catch2WithMain)

# A file NAME_test.cpp holds the cases tagged [NAME].
foreach(path IN LISTS test_sources)
  if(path MATCHES "/([a-z_]+)_test.cpp$")
    add_test(NAME ${CMAKE_MATCH_1} COMMAND throng_tests "[${CMAKE_MATCH_1}]" --warn NoTests)
  endif()
endforeach()

# Debian's Python, which sees Debian's selenium.
find_program(TEST_PYTHON python3 HINTS /usr/bin)
file(GLOB command_tests CONFIGURE_DEPENDS cli/test_*.py)
foreach(path IN LISTS command_tests)
  string(REGEX REPLACE ".*/test_([a-z_]+).py" "\\1" name ${path})
  add_test(NAME cli.${name} COMMAND ${TEST_PYTHON} -B ${path})
  set_tests_properties(cli.${name} PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 900 ENVIRONMENT
                       "THRONG=$<TARGET_FILE:throng>;THRONG_SANITIZE=${THRONG_SANITIZE};THRONG_MPI=${MPI_FOUND}")
endforeach()
