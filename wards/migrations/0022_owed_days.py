import django.core.validators
import django.db.models.deletion
import wards.models.fields
from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('wards', '0021_working_days'),
    ]

    operations = [
        migrations.AddField(
            model_name='ward',
            name='owes_days',
            field=models.BooleanField(default=False),
        ),
        migrations.CreateModel(
            name='OwedKind',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=200, validators=[wards.models.fields.validate_text], verbose_name='name')),
                ('code', models.CharField(max_length=3, validators=[wards.models.fields.validate_text], verbose_name='code')),
                ('earned_by', models.CharField(choices=[('day-off', 'A day off that was not had'), ('holiday', 'A holiday that was worked'), ('nights', 'Every so many nights')], default='day-off', max_length=10, verbose_name='earned by')),
                ('nights', models.PositiveSmallIntegerField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(99)], verbose_name='nights for one day')),
                ('first_day', models.DateField(validators=[wards.models.fields.validate_year], verbose_name='first day')),
                ('last_day', models.DateField(blank=True, null=True, validators=[wards.models.fields.validate_year], verbose_name='last day')),
                ('ward', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='owed_kinds', to='wards.ward')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='OwedOpening',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('days', models.PositiveSmallIntegerField(default=0, verbose_name='days')),
                ('nights', models.PositiveSmallIntegerField(default=0, verbose_name='nights')),
                ('kind', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='openings', to='wards.owedkind', verbose_name='kind')),
                ('nurse', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='owed_openings', to='wards.nurse')),
            ],
            options={
                'ordering': ['pk'],
                'constraints': [models.UniqueConstraint(fields=('kind', 'nurse'), name='one_opening_of_a_kind')],
            },
        ),
    ]
