namespace Ratewright.ServiceDefaults;

/// <summary>The names of the environment variables. The limits' names come from <see cref="Limits"/>.</summary>
public static class Setting
{
    public const string Host = "RATEWRIGHT_HOST";
    public const string GrpcPort = "RATEWRIGHT_GRPC_PORT";
    public const string HttpPort = "RATEWRIGHT_HTTP_PORT";
    public const string ConnectionSeconds = "RATEWRIGHT_CONNECTION_SECONDS";
    public const string BrokerUrl = "RATEWRIGHT_BROKER_URL";
    public const string BrokerCaCertificate = "RATEWRIGHT_BROKER_CA_CERTIFICATE";
    public const string Database = "RATEWRIGHT_DATABASE";
    public const string Migrate = "RATEWRIGHT_MIGRATE";
    public const string BlobFolder = "RATEWRIGHT_BLOB_FOLDER";
    public const string S3Endpoint = "RATEWRIGHT_S3_ENDPOINT";
    public const string S3Region = "RATEWRIGHT_S3_REGION";
    public const string S3Bucket = "RATEWRIGHT_S3_BUCKET";
    public const string S3AccessKey = "RATEWRIGHT_S3_ACCESS_KEY";
    public const string S3SecretKey = "RATEWRIGHT_S3_SECRET_KEY";
    public const string S3UseRole = "RATEWRIGHT_S3_USE_ROLE";
    public const string S3UnsignedPayloads = "RATEWRIGHT_S3_UNSIGNED_PAYLOADS";
    public const string S3CaCertificate = "RATEWRIGHT_S3_CA_CERTIFICATE";
    public const string TlsCertificate = "RATEWRIGHT_TLS_CERTIFICATE";
    public const string TlsKey = "RATEWRIGHT_TLS_KEY";
    public const string QuoteKeys = "RATEWRIGHT_QUOTE_KEYS";
    public const string StudyKeys = "RATEWRIGHT_STUDY_KEYS";
    public const string PublishKeys = "RATEWRIGHT_PUBLISH_KEYS";
    public const string ReadKeys = "RATEWRIGHT_READ_KEYS";
    public const string JwtIssuer = "RATEWRIGHT_JWT_ISSUER";
    public const string JwtAudience = "RATEWRIGHT_JWT_AUDIENCE";
    public const string JwtCaCertificate = "RATEWRIGHT_JWT_CA_CERTIFICATE";
    public const string AllowAnonymous = "RATEWRIGHT_ALLOW_ANONYMOUS";
    public const string AllowedHosts = "RATEWRIGHT_ALLOWED_HOSTS";
    public const string OrchestratorUrl = "RATEWRIGHT_ORCHESTRATOR_URL";
    public const string TariffUrl = "RATEWRIGHT_TARIFF_URL";
    public const string ComputeThreads = "RATEWRIGHT_COMPUTE_THREADS";
    public const string MaxBacklog = "RATEWRIGHT_MAX_BACKLOG";
    public const string MaxStarts = "RATEWRIGHT_MAX_STARTS";
    public const string StepSeconds = "RATEWRIGHT_STEP_SECONDS";
    public const string StudySeconds = "RATEWRIGHT_STUDY_SECONDS";
    public const string ResendSeconds = "RATEWRIGHT_RESEND_SECONDS";
    public const string DrainSeconds = "RATEWRIGHT_DRAIN_SECONDS";
    public const string StartupSeconds = "RATEWRIGHT_STARTUP_SECONDS";
    public const string StoreSeconds = "RATEWRIGHT_STORE_SECONDS";
    public const string StallSeconds = "RATEWRIGHT_STALL_SECONDS";
    public const string CatalogueSeconds = "RATEWRIGHT_CATALOGUE_SECONDS";
    public const string KeepStudiesDays = "RATEWRIGHT_KEEP_STUDIES_DAYS";
    public const string RequireApproval = "RATEWRIGHT_REQUIRE_APPROVAL";
    public const string Token = "RATEWRIGHT_TOKEN";
    public const string CaCertificate = "RATEWRIGHT_CA_CERTIFICATE";

    public static IReadOnlyList<string> All { get; } =
    [
        .. typeof(Setting).GetFields().Select(field => (string)field.GetRawConstantValue()!),
        .. typeof(Limits).GetProperties().Select(limit => Limits.Setting(limit.Name)),
    ];
}
