include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/echelon)
install(TARGETS echelon EXPORT echelon)
install(DIRECTORY include/echelon TYPE INCLUDE)
install(EXPORT echelon NAMESPACE echelon:: FILE echelon-config.cmake DESTINATION ${package_folder})
write_basic_package_version_file(echelon-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/echelon-config-version.cmake DESTINATION ${package_folder})
install(FILES LICENSE TYPE DOC RENAME copyright)
install(FILES src/files/places/data/README.md TYPE DOC RENAME places-credits.md)

if(NOT ECHELON_BUILD_PROGRAM)
  return()
endif()

add_custom_command(OUTPUT echelon.1
  COMMAND ${CMAKE_COMMAND} -DPROGRAM=$<TARGET_FILE:echelon_program> -DVERSION=${PROJECT_VERSION} -DOUT=echelon.1
          -P ${PROJECT_SOURCE_DIR}/cmake/man_page.cmake
  DEPENDS echelon_program cmake/man_page.cmake VERBATIM)
add_custom_target(echelon_man_page ALL DEPENDS echelon.1)

# Libraries from environment modules are not on the default search path.
set_target_properties(echelon echelon_program PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS echelon_program)
install(DIRECTORY configs instances hpc examples DESTINATION ${CMAKE_INSTALL_DATADIR}/echelon USE_SOURCE_PERMISSIONS)
install(DIRECTORY docs TYPE DOC)
install(FILES README.md CHANGELOG.md TYPE DOC)
install(FILES src/app/report/page/countries-50m.LICENSE src/app/report/page/leaflet.LICENSE TYPE DOC)
install(FILES src/app/report/page/README.md TYPE DOC RENAME maps-credits.md)
install(FILES ${PROJECT_BINARY_DIR}/echelon.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES scripts/completion.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME echelon)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Echelon project")
set(CPACK_PACKAGE_DESCRIPTION "Decides which distribution centres to open, which one serves each customer,
and every flow upstream, with a lower bound that says how good the plan is.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, hdf5-tools")
include(CPack)
