include(GNUInstallDirs)
install(FILES pvgate.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES pvgate.yaml ${PROJECT_SOURCE_DIR}/LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR})
# systemd looks in lib, whatever the platform's library folder is.
install(FILES pvgate.service DESTINATION lib/systemd/system)
install(FILES pvgate.sysusers DESTINATION lib/sysusers.d RENAME pvgate.conf)
