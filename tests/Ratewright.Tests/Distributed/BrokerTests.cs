using System.Text;
using RabbitMQ.Client;
using Ratewright.Experience.V1;
using Ratewright.ServiceDefaults;
using Ratewright.Studies.V1;

namespace Ratewright.Tests;

/// <summary>A broker that changes its certificate, refuses a login, or limits its messages.</summary>
[Collection(nameof(LocalSystem))]
public class BrokerTests
{
    private readonly LocalSystem _stack;

    public BrokerTests(LocalSystem stack) => (_stack = stack).Up();

    [Fact]
    public async Task A_certificate_is_checked_at_start_up_and_on_reconnecting()
    {
        using var scratch = new Scratch();
        var authority = new Authority();
        using var proxy = _stack.ProxyTo("broker");
        string url = _stack.BrokerVia(proxy, "amqps");
        string trust = $"{Setting.BrokerCaCertificate}={scratch.Write("ca.pem", authority.Pem)}";

        proxy.Certificate = authority.Issue("another.example");
        Assert.Contains("is not for the host 127.0.0.1", _stack.RunBeside("Frequency.Service", [url, trust]).Error);
        proxy.Certificate = authority.Issue();
        Assert.Contains(Setting.BrokerCaCertificate, _stack.RunBeside("Frequency.Service", [url]).Error);
        Assert.Equal("", proxy.Sent);

        using var worker = _stack.Add("frequency-3", url, trust);
        await _stack.UntilReadiness("frequency-3", "Healthy");
        proxy.Certificate = new Authority().Issue();
        proxy.Cut();
        await _stack.UntilLogged("frequency-3", "The broker cannot be used: the broker's certificate");
        int sent = proxy.Sent.Length;
        await _stack.UntilLogged("frequency-3", "Connection Failed");
        Assert.Equal(sent, proxy.Sent.Length);

        proxy.Certificate = authority.Issue();
        await TakesAStep("frequency-3");
    }

    [Fact]
    public async Task A_worker_whose_login_was_refused_for_a_while_shows_it_and_comes_back()
    {
        using var proxy = _stack.ProxyTo("broker");
        using var worker = _stack.Add("frequency-4", _stack.BrokerVia(proxy));
        await _stack.UntilReadiness("frequency-4", "Healthy");
        proxy.Spoiled = _stack.Password;
        proxy.Cut();
        await _stack.UntilLogged("frequency-4", "The broker cannot be used: ACCESS_REFUSED");
        await _stack.UntilLogged("frequency-4", "Connection Failed");
        await _stack.UntilReadiness("frequency-4", "Degraded");

        proxy.Spoiled = null;
        await TakesAStep("frequency-4");
    }

    [Fact]
    public async Task A_step_of_19_MB_passes_a_broker_that_takes_16_MiB()
    {
        var credibility = new CredibilitySection();
        for (int row = 0; row < 19_000; row++)
        {
            string group = new((char)('a' + row % 2), 1_000);
            credibility.Observations.Add(
                new Observation
                {
                    Group = group,
                    Ratio = 1 + row % 2 + row % 3,
                    Weight = 1,
                }
            );
        }

        var request = new CreateStudyRequest { Spec = new() { Experience = new() { Credibility = credibility } } };
        string id = (await _stack.Clients.Studies.CreateStudyAsync(request)).Id;
        await _stack.UntilLogged("orchestrator", $"Study {id} has ended");
        var result = await _stack.Clients.Studies.GetStudyResultAsync(new GetStudyRequest { StudyId = id });
        Assert.Empty(result.Failures);
        Assert.Equal(2.5, result.Experience.Credibility.CollectiveMean, 1e-3);
        string payloads = Path.Combine(_stack.Folder, "blobs/outcomes", id);
        await Repo.Until(() => !Directory.Exists(payloads), "the request is freed");
    }

    [Fact]
    public async Task Only_a_step_with_a_new_setting_bears_a_method_name_that_the_first_release_refuses()
    {
        await using var connection = await _stack.ConnectToBroker();
        await using var channel = await connection.CreateChannelAsync();
        string tap = (await channel.QueueDeclareAsync()).QueueName;
        await channel.QueueBindAsync(tap, Broker.Queue("tariff"), "");
        async Task<string> OrdersOf(string model)
        {
            string spec = $"{{'factors': [{{'column': 'zone'}}], 'tariff': {{'folds': 0, 'models': [{model}]}}}}";
            Assert.Empty((await _stack.Clients.Run(spec, LocalSystem.Book)).Failures);
            var orders = new StringBuilder();
            while (await channel.BasicGetAsync(tap, autoAck: true) is { } message)
                orders.Append(Encoding.UTF8.GetString(message.Body.Span));
            return orders.ToString();
        }

        Assert.Matches("(?s)\\.FitModel\".*\\.BuildTariff\"", await OrdersOf("{}"));
        Assert.Matches("(?s)\\.FitModel@2\".*\\.BuildTariff@2\"", await OrdersOf("{'flat_severity': true}"));
    }

    [Fact]
    public Task A_malformed_message_is_dropped_without_the_brokers_delivery_limit() => DropsMalformedMessages(_stack);

    [Fact(Explicit = true)]
    public async Task A_study_runs_on_RabbitMQ_4_without_the_features_that_are_removed_from_it()
    {
        string programs = Path.GetDirectoryName(Repo.CondaTool("rabbitmq", "rabbitmq-server"))!;
        string[] removed = ["transient_nonexcl_queues", "global_qos", "queue_master_locator"];
        var denials = removed.Select(feature => $"deprecated_features.permit.{feature} = false");
        using var newer = new LocalSystem
        {
            Variables =
            [
                $"PATH={programs}:{Environment.GetEnvironmentVariable("PATH")}",
                $"STACK_RABBITMQ={programs}/../lib/rabbitmq/sbin",
                $"STACK_BROKER_SETTINGS={string.Join('\n', denials)}",
            ],
        };
        newer.Up();
        Assert.Contains("RabbitMQ 4.", newer.Log("broker"));
        await newer.UntilReadiness("tariff", "Healthy");
        await newer.EndsWhole(await newer.Submit());
        await DropsMalformedMessages(newer);
    }

    private static async Task DropsMalformedMessages(LocalSystem stack)
    {
        await using var connection = await stack.ConnectToBroker();
        await using var channel = await connection.CreateChannelAsync();
        const string Hollow =
            """{"messageType": ["urn:message:Ratewright.ServiceDefaults:StepOrder"], "message": {}}""";
        var properties = new BasicProperties { ContentType = "application/vnd.masstransit+json" };
        foreach (var (service, body) in new[] { ("experience", "no JSON"), ("reinsurance", Hollow) })
        {
            await channel.BasicPublishAsync(Broker.Queue(service), "", false, properties, Encoding.UTF8.GetBytes(body));
            await stack.UntilLogged(service, $"A message on {Broker.Queue(service)} is dropped");
        }

        await stack.EndsWhole(await stack.Submit());
        Assert.Equal(1, stack.TimesLogged("experience", "is dropped"));
        Assert.Equal(1, stack.TimesLogged("reinsurance", "is dropped"));
    }

    /// <summary>The queue deals its steps to its consumers in turn, so one of a few reaches this one.</summary>
    private async Task TakesAStep(string worker)
    {
        await _stack.UntilReadiness(worker, "Healthy");
        await Repo.Until(
            async () =>
            {
                string id = await _stack.Clients.Submit(LocalSystem.SmallStudy);
                Assert.Empty((await _stack.Clients.Result(id)).Failures);
                return _stack.Log(worker).Contains(id);
            },
            $"{worker} takes a step"
        );
    }
}
