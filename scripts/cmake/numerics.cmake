# Imported targets for the C libraries that ship no CMake package. The installed package includes
# this too, and must not stop its caller. So SMALE17_MISSING names the first that is absent.

function(smale17_import name header library package)
  if(SMALE17_MISSING OR TARGET smale17::${name})
    return()
  endif()
  find_path(SMALE17_${name}_INCLUDE ${header})
  find_library(SMALE17_${name}_LIBRARY ${library})
  if(NOT SMALE17_${name}_INCLUDE OR NOT SMALE17_${name}_LIBRARY)
    set(SMALE17_MISSING "smale17 needs <${header}> and lib${library} (Debian: ${package})"
        PARENT_SCOPE)
    return()
  endif()
  add_library(smale17::${name} UNKNOWN IMPORTED GLOBAL)
  set_target_properties(smale17::${name} PROPERTIES
    IMPORTED_LOCATION ${SMALE17_${name}_LIBRARY}
    INTERFACE_INCLUDE_DIRECTORIES ${SMALE17_${name}_INCLUDE}
    INTERFACE_LINK_LIBRARIES "${ARGN}")
endfunction()

set(SMALE17_MISSING "")
find_package(Threads REQUIRED)
smale17_import(gmp gmp.h gmp libgmp-dev)
smale17_import(mpfr mpfr.h mpfr libmpfr-dev smale17::gmp)
smale17_import(mpc mpc.h mpc libmpc-dev smale17::mpfr)
smale17_import(flint flint/flint.h flint libflint-dev smale17::mpfr)

# FLINT 3 contains Arb and Calcium. Beside FLINT 2 each is a library of its own.
if(EXISTS ${SMALE17_flint_INCLUDE}/flint/arb.h)
  smale17_import(arb flint/arb.h flint libflint-dev smale17::flint)
  smale17_import(calcium flint/ca.h flint libflint-dev smale17::arb)
else()
  smale17_import(arb arb.h flint-arb libflint-arb-dev smale17::flint)
  smale17_import(antic antic/nf.h antic libantic-dev smale17::flint)
  smale17_import(calcium calcium/ca.h calcium libcalcium-dev smale17::antic smale17::arb)
endif()

# Sets SMALE17_MISSING if the MPFR that was found is older than `least`.
function(smale17_need_mpfr least)
  if(SMALE17_MISSING OR NOT EXISTS ${SMALE17_mpfr_INCLUDE}/mpfr.h)
    return()
  endif()
  file(STRINGS ${SMALE17_mpfr_INCLUDE}/mpfr.h line REGEX "^#define MPFR_VERSION_STRING")
  string(REGEX MATCH "[0-9]+\\.[0-9.]+" found "${line}")
  if(found VERSION_LESS least)
    set(SMALE17_MISSING "smale17 needs MPFR ${least} or later, and found ${found}" PARENT_SCOPE)
  endif()
endfunction()
smale17_need_mpfr(4.1)
