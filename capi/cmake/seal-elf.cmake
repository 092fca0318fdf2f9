# Makes the archive TO from the archive FROM, with one object that defines nothing but matlane_*.
if(NOT "${FROM}" IS_NEWER_THAN "${TO}")
  return()
endif()
if(NOT OBJCOPY)
  message(FATAL_ERROR "matlane needs objcopy for its static library. Set CMAKE_OBJCOPY.")
endif()

# Of the program's flags, only those that choose a machine matter here.
separate_arguments(flags NATIVE_COMMAND "${FLAGS}")
list(FILTER flags INCLUDE REGEX "^-m(32|x32|64)$")
if(TARGET_TRIPLE)
  list(APPEND flags "--target=${TARGET_TRIPLE}")
endif()

# Each function keeps its own section, so a program still drops those that it does not call.
set(object "${TO}.o")
execute_process(COMMAND "${CC}" ${flags} -r -nostdlib -Wl,-u,matlane_version "${FROM}" -o "${object}"
  COMMAND_ERROR_IS_FATAL ANY)
execute_process(COMMAND "${OBJCOPY}" --wildcard "--keep-global-symbol=matlane_*"
  --remove-section=.group --remove-section=.llvmbc --remove-section=.llvmcmd "${object}"
  COMMAND_ERROR_IS_FATAL ANY)
file(REMOVE "${TO}")
execute_process(COMMAND "${AR}" rcs "${TO}" "${object}" COMMAND_ERROR_IS_FATAL ANY)
file(REMOVE "${object}")
