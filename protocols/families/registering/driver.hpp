// The driver of every registering protocol: it hands out addresses and polls those who hold one.
#pragma once

#include "protocols/families/registering/dialect.hpp"

namespace protocols::registering {

std::unique_ptr<Driver> make_driver(const Dialect& dialect, Channel& channel, Observer& observer,
                                    const DriverSettings& settings);

}
