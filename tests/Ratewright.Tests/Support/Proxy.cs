using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using System.Text;

namespace Ratewright.Tests;

/// <summary>
/// A network that a test controls: a TCP proxy on loopback that can fall silent, drop its connections and speak TLS.
/// </summary>
public sealed class Proxy : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly int[] _targets;
    private readonly StringBuilder _sent = new();
    private CancellationTokenSource _connections = new();
    private int _accepted;
    private volatile bool _isSilent;

    /// <param name="targets">
    /// Loopback ports. A connection goes to the first that takes it, as with a load balancer.
    /// </param>
    public Proxy(params int[] targets)
    {
        _targets = targets;
        _listener.Start();
        Port = ((IPEndPoint)_listener.LocalEndpoint).Port;
        _ = Task.Run(AcceptAsync);
    }

    public int Port { get; }

    /// <summary>Connections so far.</summary>
    public int Accepted => _accepted;

    /// <summary>
    /// Nothing passes either way, not even the end of a connection. What waited passes afterwards, as TCP resends it.
    /// </summary>
    public bool IsSilent
    {
        get => _isSilent;
        set => _isSilent = value;
    }

    /// <summary>Given, clients speak TLS to the proxy, which shows this certificate.</summary>
    public X509Certificate2? Certificate { get; set; }

    /// <summary>Text whose first letter is changed wherever a client sends it, such as a password.</summary>
    public string? Spoiled { get; set; }

    /// <summary>All that clients have sent, a character for each byte.</summary>
    public string Sent
    {
        get
        {
            lock (_sent)
                return _sent.ToString();
        }
    }

    /// <summary>Ends the open connections.</summary>
    public void Cut() => Interlocked.Exchange(ref _connections, new CancellationTokenSource()).Cancel();

    public void Dispose()
    {
        _listener.Dispose();
        _connections.Cancel();
    }

    private async Task AcceptAsync()
    {
        try
        {
            while (true)
                _ = ServeAsync(await _listener.AcceptTcpClientAsync());
        }
        catch (Exception failure)
            when (failure is SocketException or ObjectDisposedException or InvalidOperationException)
        {
            // The proxy was disposed of.
        }
    }

    private async Task ServeAsync(TcpClient client)
    {
        var cut = _connections.Token;
        Interlocked.Increment(ref _accepted);
        client.NoDelay = true;
        try
        {
            await WhileSilentAsync(cut);
            await using var near = await GreetAsync(client.GetStream());
            using var target = await ConnectAsync();
            var far = target.GetStream();
            await Task.WhenAny(PumpAsync(near, far, Inspect, cut), PumpAsync(far, near, _ => { }, cut));
            await WhileSilentAsync(cut);
        }
        catch (Exception failure) when (failure is IOException or AuthenticationException or OperationCanceledException)
        {
            // One side has gone.
        }
        finally
        {
            client.Dispose();
        }
    }

    private async Task<Stream> GreetAsync(Stream client)
    {
        if (Certificate is not { } certificate)
            return client;
        var tls = new SslStream(client);
        await tls.AuthenticateAsServerAsync(
            new SslServerAuthenticationOptions { ServerCertificate = certificate, AllowTlsResume = false }
        );
        return tls;
    }

    private async Task<TcpClient> ConnectAsync()
    {
        foreach (int port in _targets)
        {
            var target = new TcpClient { NoDelay = true };
            try
            {
                await target.ConnectAsync(IPAddress.Loopback, port);
                return target;
            }
            catch (SocketException)
            {
                target.Dispose();
            }
        }

        throw new IOException("no target is listening");
    }

    private async Task PumpAsync(Stream from, Stream to, Action<Memory<byte>> inspect, CancellationToken cut)
    {
        var buffer = new byte[64 << 10];
        while (await from.ReadAsync(buffer, cut) is > 0 and var count)
        {
            inspect(buffer.AsMemory(0, count));
            await WhileSilentAsync(cut);
            await to.WriteAsync(buffer.AsMemory(0, count), cut);
        }
    }

    private void Inspect(Memory<byte> bytes)
    {
        string text = Encoding.Latin1.GetString(bytes.Span);
        lock (_sent)
            _sent.Append(text);
        if (Spoiled is { } spoiled && text.IndexOf(spoiled, StringComparison.Ordinal) is >= 0 and var place)
            bytes.Span[place] = (byte)'#';
    }

    private async Task WhileSilentAsync(CancellationToken cut)
    {
        while (IsSilent)
            await Task.Delay(50, cut);
    }
}
