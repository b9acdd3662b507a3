#include "tn3270/socket_transport.h"

#include <netinet/tcp.h>

#include <boost/asio/post.hpp>
#include <boost/asio/ssl.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/write.hpp>
#include <fstream>

namespace hw {

namespace asio = boost::asio;
using asio::ip::tcp;
using boost::system::error_code;

struct TlsContext : asio::ssl::context {
  TlsContext() : context(tls_server) {}
};

namespace {

constexpr std::chrono::seconds hello_time{3};
constexpr std::string_view needs_tls = "This port needs TLS: put L: before the host, as in c3270 L:host:port.\r\n";

class SocketTransport final : public Transport, public std::enable_shared_from_this<SocketTransport> {
 public:
  SocketTransport(tcp::socket socket, std::weak_ptr<asio::io_context> context, std::shared_ptr<TlsContext> tls)
      : socket_(std::move(socket)), context_(std::move(context)), tls_(std::move(tls)) {
    error_code ignored;
    socket_.set_option(tcp::no_delay(true), ignored);
    socket_.set_option(tcp::socket::keep_alive(true), ignored);
    // A client that has vanished is noticed within two minutes.
    for (const auto& [option, value] : {std::pair{TCP_KEEPIDLE, 60}, {TCP_KEEPINTVL, 15}, {TCP_USER_TIMEOUT, 120000}})
      setsockopt(socket_.native_handle(), IPPROTO_TCP, option, &value, sizeof value);
  }

  void read(std::function<void(std::string_view)> take) override {
    if (tls_ && !secure_) return await_hello(std::move(take));
    const Handler done = [self = shared_from_this(), take = std::move(take)](error_code error, std::size_t size) {
      if (self->socket_.is_open()) take({self->input_.data(), error ? 0 : size});
    };
    secure_ ? secure_->async_read_some(asio::buffer(input_), done)
            : socket_.async_read_some(asio::buffer(input_), done);
  }

  void write(std::string_view bytes, std::function<void(bool)> done) override {
    if (tls_ && !has_shaken_) {
      first_write_ = [this, bytes, done] { write(bytes, done); };
      return;
    }
    const Handler written = [self = shared_from_this(), done = std::move(done)](error_code error, std::size_t) {
      if (self->socket_.is_open()) done(!error);
    };
    secure_ ? asio::async_write(*secure_, asio::buffer(bytes), written)
            : asio::async_write(socket_, asio::buffer(bytes), written);
  }

  void end_writing() override {
    error_code ignored;
    socket_.shutdown(tcp::socket::shutdown_send, ignored);
  }

  void close() override {
    for (auto& timer : timers_) timer.cancel();
    error_code ignored;
    socket_.close(ignored);
    first_write_ = nullptr;
  }

  void after(Timer timer, std::chrono::milliseconds time, Action action) override {
    wait(static_cast<std::size_t>(timer), time, std::move(action));
  }

  void soon(Action action) override {
    asio::post(socket_.get_executor(), [self = shared_from_this(), action = std::move(action)] {
      if (self->socket_.is_open()) action();
    });
  }

  std::function<void(Action)> inbox() override {
    return [weak = context_](Action action) {
      if (const auto context = weak.lock()) asio::post(*context, std::move(action));
    };
  }

  [[nodiscard]] std::optional<std::uint32_t> peer() const override {
    error_code error;
    const auto address = socket_.remote_endpoint(error).address();
    if (error || !address.is_v4()) return std::nullopt;
    return address.to_v4().to_uint();
  }

 private:
  using Handler = std::function<void(error_code, std::size_t)>;
  static constexpr std::size_t hello_timer = 2;

  // A wait that has ended already cannot be cancelled, so each has a number.
  void wait(std::size_t timer, std::chrono::milliseconds time, Action action) {
    timers_[timer].expires_after(time);
    timers_[timer].async_wait(
        [self = shared_from_this(), timer, number = ++waits_[timer], action = std::move(action)](error_code) {
          if (self->socket_.is_open() && self->waits_[timer] == number) action();
        });
  }

  void await_hello(std::function<void(std::string_view)> take) {
    constexpr char handshake_record = 0x16;
    const auto refuse = [this, take] {
      ::send(socket_.native_handle(), needs_tls.data(), needs_tls.size(), MSG_DONTWAIT | MSG_NOSIGNAL);
      // What it has sent is read, or closing would reset the connection.
      recv(socket_.native_handle(), input_.data(), input_.size(), MSG_DONTWAIT);
      take({});
    };
    wait(hello_timer, hello_time, refuse);
    socket_.async_receive(asio::buffer(input_, 1), tcp::socket::message_peek,
                          Handler([this, self = shared_from_this(), take, refuse](error_code error, std::size_t) {
                            ++waits_[hello_timer];
                            if (!socket_.is_open()) return;
                            if (error || input_[0] != handshake_record) return refuse();
                            shake_hands(take);
                          }));
  }

  void shake_hands(const std::function<void(std::string_view)>& take) {
    secure_.emplace(socket_, *tls_);
    secure_->async_handshake(asio::ssl::stream_base::server, [this, self = shared_from_this(), take](error_code error) {
      if (!socket_.is_open()) return;
      if (error) return take({});
      has_shaken_ = true;
      if (first_write_) std::exchange(first_write_, nullptr)();
      read(take);
    });
  }

  tcp::socket socket_;
  std::weak_ptr<asio::io_context> context_;
  std::shared_ptr<TlsContext> tls_;
  std::optional<asio::ssl::stream<tcp::socket&>> secure_;
  std::array<asio::steady_timer, 3> timers_{asio::steady_timer(socket_.get_executor()),
                                            asio::steady_timer(socket_.get_executor()),
                                            asio::steady_timer(socket_.get_executor())};
  std::array<unsigned, 3> waits_{};
  std::array<char, 16384> input_{};
  Action first_write_;
  bool has_shaken_ = false;
};

}  // namespace

std::shared_ptr<TlsContext> load_tls(const TlsFiles& files) {
  auto context = std::make_shared<TlsContext>();
  SSL_CTX_set_min_proto_version(context->native_handle(), TLS1_2_VERSION);
  SSL_CTX_set_options(context->native_handle(), SSL_OP_NO_RENEGOTIATION);
  context->set_password_callback([](std::size_t, auto) { return std::string(); });
  for (const auto& file : {files.certificate, files.key}) {
    if (!std::ifstream(file)) throw ListenError("cannot read " + file + ": " + std::strerror(errno));
  }
  error_code error;
  if (context->use_certificate_chain_file(files.certificate, error))
    throw ListenError(files.certificate + " is not a certificate in PEM form: " + error.message());
  if (context->use_private_key_file(files.key, TlsContext::pem, error) ||
      !SSL_CTX_check_private_key(context->native_handle()))
    throw ListenError(files.key + " is not the key of that certificate, in PEM form and without a passphrase");
  return context;
}

std::shared_ptr<Transport> make_transport(tcp::socket socket, std::weak_ptr<asio::io_context> context,
                                          std::shared_ptr<TlsContext> tls) {
  return std::make_shared<SocketTransport>(std::move(socket), std::move(context), std::move(tls));
}

}  // namespace hw
