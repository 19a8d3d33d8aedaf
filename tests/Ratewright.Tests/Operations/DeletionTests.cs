using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;
using Ratewright.Numerics;
using Ratewright.Portfolios;
using Ratewright.ServiceDefaults;
using Ratewright.Studies.V1;
using Ratewright.StudyFiles;
using Ratewright.Tariff.V1;

namespace Ratewright.Tests;

/// <summary>Deleting a study while other callers use the same content, or while the store is down.</summary>
public sealed class DeletionTests : IAsyncLifetime
{
    private const string Study = "{'tariff': {}}";

    private static readonly string Book = Books.Synthetic(200);

    private readonly Scratch _data = new();
    private readonly FakeTimeProvider _clock = new(DateTimeOffset.UtcNow);
    private WatchedStore _store = null!;
    private Server _server = null!;
    private string _first = "";
    private Tariff.V1.Tariff _tariff = new();

    private Clients Clients => _server.Clients;

    private TariffService.TariffServiceClient Tariffs => Clients.Get<TariffService.TariffServiceClient>();

    public async ValueTask InitializeAsync()
    {
        _store = new WatchedStore(new FolderBlobStore(_data["blobs"], TimeSpan.FromMinutes(1)));
        _server = await Server.Start([$"{Setting.KeepStudiesDays}=30"], _data.Folder, services =>
            services.AddSingleton<IBlobStore>(_store).AddSingleton<TimeProvider>(_clock)
        );
        _first = await Clients.Submit(Study, (await Clients.Upload(Book, temporary: true)).Id);
        _tariff = (await Clients.Result(_first)).Tariff.Loaded.Tariff;
    }

    public async ValueTask DisposeAsync()
    {
        await _server.DisposeAsync();
        _data.Dispose();
    }

    [Fact]
    public async Task A_fresh_upload_of_the_same_portfolio_waits_for_its_own_study()
    {
        string portfolio = (await Clients.Upload(Book, temporary: true)).Id;
        await Delete(_first);
        string second = await Clients.Submit(Study, portfolio);
        Assert.Empty((await Clients.Result(second)).Failures);
        await Delete(second);
        Assert.Empty(_server.Blobs);
    }

    [Fact]
    public async Task An_upload_whose_file_is_deleted_under_it_writes_it_again()
    {
        _store.Once("after put", "portfolio.arrow", () => Delete(_first));
        string portfolio = (await Clients.Upload(Book, temporary: true)).Id;
        Assert.Empty((await Clients.Result(await Clients.Submit(Study, portfolio))).Failures);
        Assert.True(_store.HasFired);
    }

    [Fact]
    public async Task A_tariff_that_a_new_study_has_just_stored_is_not_lost()
    {
        _store.Once("after put", "tariff.pb", () => Delete(_first));
        string second = await Clients.Submit(Study, (await Clients.Upload(Book)).Id);
        Assert.Equal(_tariff, (await Clients.Result(second)).Tariff.Loaded.Tariff);
        await AssertTariffSurvivedTheRace();
    }

    [Fact]
    public async Task A_tariff_that_is_kept_in_the_instant_before_its_deletion_is_not_lost()
    {
        _store.Once("before delete", "tariff.pb", async () =>
            await Tariffs.CreateTariffAsync(new() { Tariff = _tariff })
        );
        await Delete(_first);
        await AssertTariffSurvivedTheRace();
    }

    [Fact]
    public async Task Files_that_could_not_be_deleted_are_freed_later()
    {
        var outage = new OutageException("the blob store", Outage.Unreachable, new TimeoutException());
        _store.Once("before delete", "tariff.pb", () => throw outage);
        await Delete(_first);
        Assert.NotEmpty(_server.Blobs);
        _clock.Advance(TimeSpan.FromMinutes(1));
        await UntilNoBlobIsLeft();
    }

    [Fact]
    public async Task A_study_is_deleted_at_the_age_that_the_setting_gives_and_no_sooner()
    {
        _clock.Advance(TimeSpan.FromDays(2));
        string younger = await Clients.Submit(LocalSystem.SmallStudy);
        await Clients.Result(younger);
        _clock.Advance(TimeSpan.FromDays(29));
        await UntilNoBlobIsLeft();
        await Repo.Until(() => _server.Log.Contains($"_DAYS: study_id={_first}"), "it is audited");
        Assert.Equal(younger, Assert.Single((await Clients.Studies.ListStudiesAsync(new())).Studies).Id);
    }

    [Fact]
    public async Task A_studys_offers_last_as_long_as_it_does()
    {
        const string Text = "demand: {file: offers.csv, lapsed: lapsed, offered: offered, previous: previous}";
        static string Offer(int row) => $"{(row % 7 < row % 5 ? 1 : 0)},{100 + row % 5},100";
        _data.Write("offers.csv", StudyBench.Table("lapsed,offered,previous", 500, Offer));
        var runner = new StudyRunner(Clients.Portfolios, Clients.Studies, CancellationToken.None);
        var file = StudyFile.Load(_data.Write("study.yaml", Text), new Limits());
        var study = (await runner.SubmitAsync(file, new Limits())).Study;
        Assert.Empty((await Clients.Result(study.Id)).Failures);
        string offers = (await Clients.Study(study.Id)).Spec.Demand.OffersId;
        string abandoned = (await Clients.Upload(Books.Synthetic(100), temporary: true)).Id;

        _clock.Advance(TimeSpan.FromDays(2));
        await Repo.Until(async () => !await IsStored(abandoned), "the abandoned upload is freed");
        await Probes.Refused(Grpc.Core.StatusCode.FailedPrecondition, "a study uses", async () =>
            await Clients.Portfolios.DeletePortfolioAsync(new() { PortfolioId = offers })
        );

        await Delete(study.Id);
        Assert.False(await IsStored(offers));
    }

    private async Task<bool> IsStored(string portfolio) =>
        (await Clients.Portfolios.ListPortfoliosAsync(new())).Portfolios.Any(stored => stored.Id == portfolio);

    private async Task Delete(string id) =>
        await Clients.Studies.DeleteStudyAsync(new DeleteStudyRequest { StudyId = id });

    private Task UntilNoBlobIsLeft()
    {
        async Task<bool> IsEmpty(string folder) => (await _store.ListAsync(folder, default)).Count == 0;
        return Repo.Until(async () => await IsEmpty("portfolios") && await IsEmpty("tariffs"), "the files are freed");
    }

    private async Task AssertTariffSurvivedTheRace()
    {
        Assert.True(_store.HasFired);
        Assert.Equal(_tariff, await TariffBlobs.LoadAsync(_store, _tariff.Id, default));
    }

    /// <summary>The real store, with a place to put another caller's work between two of a caller's steps.</summary>
    private sealed class WatchedStore(IBlobStore store) : IBlobStore
    {
        private (string Moment, string File, Func<Task> Work)? _interruption;

        public bool HasFired => _interruption is null;

        public void Once(string moment, string file, Func<Task> work) => _interruption = (moment, file, work);

        public async Task PutAsync(string key, Stream content, CancellationToken cancellation)
        {
            await store.PutAsync(key, content, cancellation);
            await ReachAsync("after put", key);
        }

        public async Task DeleteAsync(string key, CancellationToken cancellation)
        {
            await ReachAsync("before delete", key);
            await store.DeleteAsync(key, cancellation);
        }

        public Task<Stream?> OpenAsync(string key, CancellationToken cancellation) =>
            store.OpenAsync(key, cancellation);

        public Task<bool> ExistsAsync(string key, CancellationToken cancellation) =>
            store.ExistsAsync(key, cancellation);

        public Task<IReadOnlyList<string>> ListAsync(string folder, CancellationToken cancellation) =>
            store.ListAsync(folder, cancellation);

        public Task DeleteFolderAsync(string folder, CancellationToken cancellation) =>
            store.DeleteFolderAsync(folder, cancellation);

        public Task ProbeAsync(CancellationToken cancellation) => store.ProbeAsync(cancellation);

        private Task ReachAsync(string moment, string key)
        {
            if (_interruption is not { } next || next.Moment != moment || Path.GetFileName(key) != next.File)
                return Task.CompletedTask;
            _interruption = null;
            return next.Work();
        }
    }
}
