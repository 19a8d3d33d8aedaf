using System.Net.Security;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;

namespace Ratewright.ServiceDefaults;

/// <summary>
/// The RabbitMQ broker, and the queues that every process makes sure of, so that steps can wait for a service's first
/// replica.
/// </summary>
public sealed class Broker
{
    /// <summary>The queue of the orchestrator's reports.</summary>
    public const string Reports = "orchestrator";

    /// <summary>
    /// The broker drops a message whose consumers keep dying on it. The orchestrator sends such a step again later.
    /// </summary>
    internal const int DeliveryLimit = 50;

    /// <summary>The longest wait for the broker to answer a connection, a command or a message.</summary>
    internal static readonly TimeSpan TimeLimit = TimeSpan.FromSeconds(20);

    /// <param name="url">As amqp://user:password@host:5672/vhost, or amqps://.</param>
    /// <param name="trusts">Judges the broker's certificate and host name, on every connection over TLS.</param>
    /// <exception cref="ArgumentException">The address is malformed.</exception>
    public Broker(Uri url, RemoteCertificateValidationCallback trusts)
    {
        Factory = new ConnectionFactory
        {
            Uri = url.AbsolutePath == "/" ? new Uri(url, "/%2F") : url,
            AutomaticRecoveryEnabled = false,
            RequestedConnectionTimeout = TimeLimit,
        };
        Factory.Ssl.ServerName = Factory.HostName;
        Factory.Ssl.AcceptablePolicyErrors = SslPolicyErrors.None;
        Factory.Ssl.CertificateValidationCallback = trusts;
    }

    /// <summary>The services that take steps.</summary>
    public static IReadOnlyList<string> Services { get; } =
    ["frequency", "experience", "reinsurance", "tariff", "bonusmalus"];

    internal ConnectionFactory Factory { get; }

    /// <summary>The name of a service's queue, and of the exchange before it.</summary>
    public static string Queue(string service) => $"ratewright-{service}";

    public static bool IsRefusedLogin(Exception failure) =>
        failure.GetBaseException() is AuthenticationFailureException;

    /// <summary>Logs in, and creates the queues that are missing.</summary>
    public async Task DeclareAsync(CancellationToken cancellation)
    {
        await using var connection = await Factory.CreateConnectionAsync(cancellation);
        await using var channel = await connection.CreateChannelAsync(cancellationToken: cancellation);
        var arguments = new Dictionary<string, object?>
        {
            ["x-queue-type"] = "quorum",
            ["x-delivery-limit"] = DeliveryLimit,
        };
        foreach (string queue in Services.Append(Reports).Select(Queue))
        {
            await channel.ExchangeDeclareAsync(
                queue,
                ExchangeType.Fanout,
                durable: true,
                cancellationToken: cancellation
            );
            await channel.QueueDeclareAsync(
                queue,
                durable: true,
                exclusive: false,
                autoDelete: false,
                arguments,
                cancellationToken: cancellation
            );
            await channel.QueueBindAsync(queue, queue, "", cancellationToken: cancellation);
        }
    }
}
