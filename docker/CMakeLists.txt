include(GNUInstallDirs)
install(FILES pvgate.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES pvgate.yaml pvgate.env ${PROJECT_SOURCE_DIR}/LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES pvgate.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME pvgate)
install(FILES pvgate.zsh DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/site-functions RENAME _pvgate)
# systemd looks in lib, whatever the platform's library folder is.
install(FILES pvgate.service DESTINATION lib/systemd/system)
install(FILES pvgate.sysusers DESTINATION lib/sysusers.d RENAME pvgate.conf)
