#include <ssdcosim/models/dram/dram.h>

namespace ssdcosim {

Dram::Dram(const sc_core::sc_module_name& name, const DramParameters& parameters,
           SparseMemory& memory, std::size_t port_count)
    : sc_module(name), ports("port", port_count), timing_(parameters), memory_(memory) {
  for (std::size_t i = 0; i < port_count; ++i) ports[i].bind(static_cast<ImmediateTarget&>(*this));
}

Time Dram::serve(tlm::tlm_generic_payload& payload, Time now) {
  if (payload.get_byte_enable_ptr() != nullptr) {
    payload.set_response_status(tlm::TLM_BYTE_ENABLE_ERROR_RESPONSE);
    return now;
  }
  if (payload.get_streaming_width() < payload.get_data_length()) {
    payload.set_response_status(tlm::TLM_BURST_ERROR_RESPONSE);
    return now;
  }
  payload.set_response_status(tlm::TLM_OK_RESPONSE);
  const unsigned moved = payload.get_data_length() == 0 ? 0 : transport_dbg(payload);
  if (const auto* modelled = extension_of<ModelledAccess>(payload)) {
    if (timing_.has_nvram() && modelled->address < first_table_address)
      return timing_.access_nvram(modelled->bytes, modelled->direction, now);
    return timing_.access(modelled->address, modelled->bytes, modelled->direction, now);
  }
  if (moved == 0) return now;
  return timing_.access(payload.get_address(), moved,
                        payload.is_read() ? Access::read : Access::write, now);
}

unsigned Dram::transport_dbg(tlm::tlm_generic_payload& payload) {
  if (payload.is_read()) {
    memory_.read(payload.get_address(), data_of(payload));
  } else if (payload.is_write()) {
    memory_.write(payload.get_address(), data_of(payload));
  } else {
    return 0;
  }
  return payload.get_data_length();
}

}  // namespace ssdcosim
