if(NOT SSDCOSIM_PROFILE MATCHES "^(record|use|)$")
  message(FATAL_ERROR "SSDCOSIM_PROFILE is '${SSDCOSIM_PROFILE}'; use record or use, or leave it empty.")
elseif(SSDCOSIM_PROFILE AND NOT CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  message(FATAL_ERROR "A profile-guided build needs GCC; leave SSDCOSIM_PROFILE empty.")
endif()

# As one unit each, the layers are inlined as link-time optimisation would, and the libraries stay
# plain objects that any compiler can link.
function(ssdcosim_tune_for_speed)
  foreach(layer IN LISTS ARGN)
    set_target_properties(${layer} PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
    target_compile_options(${layer} PRIVATE "$<$<CONFIG:Release>:-O3;-fno-math-errno;-fno-plt>"
      "$<$<AND:$<CONFIG:Release>,$<CXX_COMPILER_ID:GNU>>:--param=inline-unit-growth=300>")
    if(SSDCOSIM_PROFILE STREQUAL record)
      target_compile_options(${layer} PRIVATE -fprofile-generate)
      target_link_options(${layer} INTERFACE -fprofile-generate)
    elseif(SSDCOSIM_PROFILE STREQUAL use)
      # Code that the training did not reach, or that has changed since, is compiled as usual.
      target_compile_options(${layer} PRIVATE
        -fprofile-use -fprofile-partial-training -Wno-coverage-mismatch -Wno-missing-profile)
    endif()
  endforeach()
endfunction()
