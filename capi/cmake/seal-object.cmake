# Makes the archive TO of the object FROM alone, so that it defines nothing but matlane_*. The helpers that
# cargo's own archive adds then come from the host's toolchain, as they do for C.
if(NOT "${FROM}" IS_NEWER_THAN "${TO}")
  return()
endif()
set(object "${TO}.o")
file(COPY_FILE "${FROM}" "${object}")

# Rust's standard library keeps two names global, and would clash by them with other Rust in the program.
# No tool hides a name in COFF, so they are renamed.
set(leaked "_*(rust_eh_personality|_[ZR]N[A-Za-z0-9_]+EMPTY_PANIC[A-Za-z0-9_]*)")
file(STRINGS "${object}" lines REGEX "${leaked}$")
string(REGEX MATCHALL "${leaked}" renames "${lines}")
list(REMOVE_DUPLICATES renames)
list(TRANSFORM renames REPLACE "^(_?)(rust.+|_[ZR]N.+)$" "--redefine-sym=\\1\\2=\\1matlane_private_\\2")

if(renames AND NOT OBJCOPY)
  # Neither MSVC nor Xcode has an objcopy. Rust brings LLVM's, which needs Rust's libraries.
  execute_process(COMMAND "${RUSTC}" --print sysroot OUTPUT_VARIABLE sysroot OUTPUT_STRIP_TRAILING_WHITESPACE)
  file(GLOB tools "${sysroot}/lib/rustlib/*/bin")
  find_program(rust_objcopy NAMES rust-objcopy llvm-objcopy HINTS ${tools})
  set(OBJCOPY "${CMAKE_COMMAND}" -E env "LD_LIBRARY_PATH=${sysroot}/lib" "DYLD_LIBRARY_PATH=${sysroot}/lib" "${rust_objcopy}")
endif()
if(renames)
  execute_process(COMMAND ${OBJCOPY} ${renames} "${object}" RESULT_VARIABLE failure)
endif()
if(failure)
  message(WARNING "matlane could not run objcopy, so its static library also defines rust_eh_personality. "
    "That matters only to a program with other Rust in it. Set CMAKE_OBJCOPY to an llvm-objcopy.")
endif()

file(REMOVE "${TO}")
if(TO MATCHES "[.]lib$")
  execute_process(COMMAND "${AR}" /nologo "/out:${TO}" "${object}" COMMAND_ERROR_IS_FATAL ANY)
else()
  execute_process(COMMAND "${AR}" rcs "${TO}" "${object}" COMMAND_ERROR_IS_FATAL ANY)
endif()
file(REMOVE "${object}")
