# What `cmake --install` and CPack ship. The machine and the solver are exported apart, so that a
# user of the first needs none of the second's dependencies.

include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/smale17)
set(header_dir ${CMAKE_INSTALL_INCLUDEDIR}/smale17)

install(TARGETS smale17_bss EXPORT smale17-bss)
install(EXPORT smale17-bss NAMESPACE smale17:: DESTINATION ${package_dir})
install(DIRECTORY bss DESTINATION ${header_dir} FILES_MATCHING PATTERN *.hpp)
install(DIRECTORY docs/ DESTINATION ${CMAKE_INSTALL_DOCDIR}/docs PATTERN build* EXCLUDE)
install(FILES README.md TYPE DOC OPTIONAL)

if(SMALE17_SOLVER)
  install(TARGETS smale17)
  install(TARGETS smale17_solver smale17_algebra smale17_verify smale17_io smale17_algorithm
                  smale17_run smale17_study EXPORT smale17-solver)
  install(EXPORT smale17-solver NAMESPACE smale17:: DESTINATION ${package_dir})
  install(DIRECTORY solver DESTINATION ${header_dir}
          FILES_MATCHING PATTERN *.hpp PATTERN cli EXCLUDE)
  install(PROGRAMS scripts/plot TYPE BIN RENAME smale17-plot OPTIONAL)
  install(DIRECTORY python/smale17/plot/ DESTINATION ${CMAKE_INSTALL_DATADIR}/smale17/smale17_plot
          FILES_MATCHING PATTERN *.py PATTERN __pycache__ EXCLUDE)
endif()

write_basic_package_version_file(smale17-config-version.cmake COMPATIBILITY SameMinorVersion)
install(FILES scripts/cmake/smale17-config.cmake scripts/cmake/numerics.cmake
              ${PROJECT_BINARY_DIR}/smale17-config-version.cmake DESTINATION ${package_dir})

if(NOT PROJECT_IS_TOP_LEVEL)
  return()
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The smale17 project")
set(CPACK_PACKAGE_VENDOR "The smale17 project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "counting BSS machine, and Lairez's algorithm on it")
set(CPACK_PACKAGE_DESCRIPTION
    "Simulates the Blum-Shub-Smale machine and counts its operations. On it runs
Lairez's deterministic algorithm for Smale's 17th problem, which finds an
approximate root of a polynomial system.")
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)

set(for_headers "libgmp-dev, libmpfr-dev (>= 4.1), libmpc-dev, libflint-dev")
if(NOT SMALE17_arb_LIBRARY STREQUAL SMALE17_flint_LIBRARY)
  string(APPEND for_headers ", libflint-arb-dev, libcalcium-dev, libantic-dev")
endif()
# The program runs without these. The machine alone is of no use without its headers' own.
if(SMALE17_SOLVER)
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS
      "python3, python3-matplotlib, ${for_headers}, libboost-dev, libfmt-dev, nlohmann-json3-dev")
else()
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "${for_headers}")
endif()
include(CPack)
