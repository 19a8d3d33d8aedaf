using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;

namespace Ratewright.ServiceDefaults;

/// <summary>The RabbitMQ broker, and the queues that every process makes sure of, so that steps can wait for a service's first replica.</summary>
public sealed class Broker(Settings settings)
{
    /// <summary>The queue of the orchestrator's reports.</summary>
    public const string Reports = "orchestrator";

    /// <summary>The broker drops a message that no consumer can settle. The orchestrator sends such a step again later.</summary>
    internal const int DeliveryLimit = 50;

    /// <summary>The services that take steps.</summary>
    public static IReadOnlyList<string> Services { get; } =
    ["frequency", "experience", "reinsurance", "tariff", "bonusmalus"];

    internal Uri Url { get; } =
        settings.Url(
            Setting.BrokerUrl,
            "the broker's address, as amqp://user:password@host:5672/vhost",
            "amqp",
            "amqps"
        );

    /// <summary>The name of a service's queue, and of the exchange before it.</summary>
    public static string Queue(string service) => $"ratewright-{service}";

    internal ConnectionFactory Factory()
    {
        try
        {
            return new ConnectionFactory
            {
                Uri = Url.AbsolutePath == "/" ? new Uri(Url, "/%2F") : Url,
                AutomaticRecoveryEnabled = false,
            };
        }
        catch (ArgumentException)
        {
            throw new SettingException(
                Setting.BrokerUrl,
                "must look like amqp://user:password@host:5672/vhost, with special characters percent-encoded"
            );
        }
    }

    internal Task DeclareAsync() =>
        settings.ReachAsync(
            Setting.BrokerUrl,
            async cancellation =>
            {
                await using var connection = await Factory().CreateConnectionAsync(cancellation);
                await using var channel = await connection.CreateChannelAsync(cancellationToken: cancellation);
                foreach (string queue in Services.Append(Reports).Select(Queue))
                {
                    var arguments = new Dictionary<string, object?>
                    {
                        ["x-queue-type"] = "quorum",
                        ["x-delivery-limit"] = DeliveryLimit,
                    };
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
            },
            failure => failure.GetBaseException() is not AuthenticationFailureException
        );
}
