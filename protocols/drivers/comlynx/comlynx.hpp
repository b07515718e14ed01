// Danfoss UniLynx, TripleLynx, FLX, SLX and DLX inverters.
#pragma once

#include "protocols/contract/protocol.hpp"

namespace protocols::comlynx {

Protocol protocol();

}
