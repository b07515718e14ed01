// Asks an address who is there, and which model it is.
#pragma once

#include "protocols/drivers/comlynx/parameters.hpp"

namespace protocols::comlynx {

class Greeting {
public:
    Greeting(Address address, Channel& channel) : address_(address), channel_(channel) {}

    /// An inverter that is `expected` gets several tries, and has stalls waited out.
    Task<std::optional<NodeInformation>> identify(bool expected);
    /// Nothing if the link has left it in doubt: a DLX that is taken for a TripleLynx would give wrong values.
    Task<std::optional<Model>> detect_model();
    /// The name of the last error that came in place of node information.
    [[nodiscard]] const std::string& error() const { return error_; }

private:
    Task<std::optional<Decimal>> parameter(ParameterId id, int tries);

    Address address_;
    Channel& channel_;
    std::string error_;
    bool in_doubt_ = false;
};

} // namespace protocols::comlynx
